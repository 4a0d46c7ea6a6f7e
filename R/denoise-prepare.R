# The views of the data that the stages work on, all in standard units.

# What is learnt from `x` before any clustering, small enough to keep in a fit: its units, a
# low-rank `model` where cells need filling or taming, and Huber's threshold in those units.
# Transformed counts are not `centred`, so that zero still means none.
fit_preparation <- function(x, loss, fill, runtime, centred = TRUE) {
  if (loss == "huber") {
    return(robust_preparation(x, runtime, centred))
  }
  preparation <- c(standard_units(x, centred, runtime), threshold = Inf)
  # Of lazy arrays, only a list of the observed cells can be completed.
  if (fill && count_missing(x) > 0 && (!is_lazy(x) || lists_observed(x))) {
    preparation$model <- cp_fit(standardise(x, preparation, runtime), runtime = runtime)
  }
  preparation
}

# The mean, or zero, and the root mean square about it, without overflow or underflow. Where that
# is zero the scale is 1.
standard_units <- function(x, centred = TRUE, runtime = quiet_runtime()) {
  moments <- cell_moments(x, runtime)
  offset <- if (centred) 0 else moments$mean
  scale <- Mod(complex(real = offset, imaginary = moments$deviation))
  list(
    centre = centred * moments$mean, scale = if (scale > 0) scale else 1,
    constant = moments$deviation == 0
  )
}

standardise <- function(x, units, runtime = quiet_runtime()) {
  if (!is_lazy(x)) {
    return(cpp_standardise(x, units$centre, units$scale, runtime))
  }
  each <- function(value) rep(value, dim(x)[1])
  step <- list(kind = "scale", mode = 1L, centre = each(units$centre), divisor = each(units$scale))
  mean_square <- x$moments$deviation^2 + (x$moments$mean - units$centre)^2
  x$squares <- x$moments$observed * mean_square / units$scale^2
  apply_steps(x, list(step))
}

# * `target` is what the solver fits.
# * `evidence` is what selection sees: observed cells only, outliers tamed.
# * `filled` is the evidence made complete, for weights and trees.
# The solver keeps the modes in `tie` together, and starts from the labels `fine` if there are any.
prepare_data <- function(x, preparation, missing, runtime, tie = NULL, fine = NULL) {
  target <- standardise(x, preparation, runtime)
  robust <- is.finite(preparation$threshold)
  evidence <- if (robust) tame_outliers(target, preparation) else target
  filled <- evidence
  has_holes <- count_missing(x) > 0
  if (has_holes && !is.null(preparation$model)) {
    filled <- (if (is_lazy(x)) fill_entries else cp_fill)(evidence, preparation$model)
    if (missing == "impute") {
      target <- if (robust) replace(target, is.na(x), filled[is.na(x)]) else filled
    }
  }
  list(
    target = target, evidence = evidence, filled = filled, preparation = preparation, tie = tie,
    fine = fine, fits_evidence = !robust && (missing == "mask" || !has_holes)
  )
}

fit_data <- function(fit, runtime) {
  prepare_data(fit$x, fit$preparation, fit$missing, runtime, fit$tie, fit$fine)
}

unstandardise <- function(x, units) 2 * (units$centre / 2 + units$scale / 2 * x)
