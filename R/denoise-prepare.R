# The views of the data that the stages work on, all in standard units.

# What is learnt from `x` before any clustering, small enough to keep in a fit: its units, a
# low-rank `model` where cells need filling or taming, and Huber's threshold in those units.
fit_preparation <- function(x, loss, fill, runtime) {
  if (loss == "huber") {
    return(robust_preparation(x, runtime))
  }
  preparation <- c(standard_units(x), threshold = Inf)
  if (fill && anyNA(x)) {
    preparation$model <- cp_fit(standardise(x, preparation), runtime = runtime)
  }
  preparation
}

# The mean and standard deviation, without overflow or underflow. A constant has scale 1.
standard_units <- function(x) {
  units <- cpp_moments(x)
  list(centre = units[1], scale = if (units[2] > 0) units[2] else 1, constant = units[2] == 0)
}

# Halved on the way, so that no difference overflows.
standardise <- function(x, units) (x / 2 - units$centre / 2) / (units$scale / 2)

# * `target` is what the solver fits.
# * `evidence` is what selection and refinement see: observed cells only, outliers tamed.
# * `filled` is the evidence made complete, for weights and trees.
prepare_data <- function(x, preparation, missing) {
  target <- standardise(x, preparation)
  robust <- is.finite(preparation$threshold)
  evidence <- if (robust) tame_outliers(target, preparation) else target
  filled <- evidence
  if (anyNA(x) && !is.null(preparation$model)) {
    filled <- cp_fill(evidence, preparation$model)
    if (missing == "impute") target[is.na(x)] <- filled[is.na(x)]
  }
  list(
    target = target, evidence = evidence, filled = filled, preparation = preparation,
    fits_evidence = !robust && (missing == "mask" || !anyNA(x))
  )
}

unstandardise <- function(x, units) 2 * (units$centre / 2 + units$scale / 2 * x)
