# The views of the data that the stages work on, all in standard units.

# What is learnt from `x` before any clustering, small enough to keep in a fit: its units, a
# low-rank `model` where cells need filling or taming, and Huber's threshold in those units.
# Transformed counts are not `centred`, so that zero still means none.
fit_preparation <- function(x, loss, fill, runtime, centred = TRUE) {
  if (loss == "huber") {
    return(robust_preparation(x, runtime, centred))
  }
  preparation <- c(standard_units(x, centred), threshold = Inf)
  if (fill && anyNA(x)) {
    preparation$model <- cp_fit(standardise(x, preparation), runtime = runtime)
  }
  preparation
}

# The mean, or zero, and the root mean square about it, without overflow or underflow. Where that
# is zero the scale is 1.
standard_units <- function(x, centred = TRUE) {
  units <- cpp_moments(x)
  scale <- if (centred) units[2] else Mod(complex(real = units[1], imaginary = units[2]))
  list(centre = centred * units[1], scale = if (scale > 0) scale else 1, constant = units[2] == 0)
}

# Halved on the way, so that no difference overflows.
standardise <- function(x, units) (x / 2 - units$centre / 2) / (units$scale / 2)

# * `target` is what the solver fits.
# * `evidence` is what selection and refinement see: observed cells only, outliers tamed.
# * `filled` is the evidence made complete, for weights and trees.
prepare_data <- function(x, preparation, missing, tie = NULL) {
  target <- standardise(x, preparation)
  robust <- is.finite(preparation$threshold)
  evidence <- if (robust) tame_outliers(target, preparation) else target
  filled <- evidence
  if (anyNA(x) && !is.null(preparation$model)) {
    filled <- cp_fill(evidence, preparation$model)
    if (missing == "impute") target[is.na(x)] <- filled[is.na(x)]
  }
  list(
    target = target, evidence = evidence, filled = filled, preparation = preparation, tie = tie,
    fits_evidence = !robust && (missing == "mask" || !anyNA(x))
  )
}

fit_data <- function(fit) prepare_data(fit$x, fit$preparation, fit$missing, fit$tie)

unstandardise <- function(x, units) 2 * (units$centre / 2 + units$scale / 2 * x)
