# The cells: the transformed array in the forms that the stages need, all in standard units.

# * `x`, and the `transformation` that made it.
# * `preparation`: from fit_preparation().
# * `missing` and `n_missing`: how missing cells are treated, and their number.
# * `target`: what the solver fits.
# * `evidence`: what means and criteria see. It has the observed cells only, with outliers tamed.
# * `copy_of`: per mode, each slice's place among the distinct ones, whose positions are `firsts`.
# * `distinct`: the `evidence` of the distinct slices, and the same `filled`.
# * `noise`: from noise_model().
new_cells <- function(x, transformation, settings, runtime, preparation = NULL) {
  noise <- noise_model(transformation)
  if (is.null(preparation)) {
    centred <- settings$transform != "counts"
    preparation <- fit_preparation(x, settings$loss, fill = TRUE, runtime, centred)
  }
  n_missing <- count_missing(x)
  missing <- if (n_missing > 0 && is.null(preparation$model)) "mask" else settings$missing
  views <- standard_views(x, preparation, missing, runtime)
  copy_of <- find_copies(views$filled, settings$tie, graphed_modes(settings), runtime)
  firsts <- first_copies(copy_of)
  evidence <- keep_slices(views$evidence, firsts, runtime)
  filled <- if (n_missing > 0) keep_slices(views$filled, firsts, runtime) else evidence
  list(
    x = x, transformation = transformation, preparation = preparation, missing = missing,
    n_missing = n_missing, target = views$target, evidence = views$evidence,
    fits_evidence = views$fits_evidence, copy_of = copy_of, firsts = firsts,
    distinct = list(evidence = evidence, filled = filled), noise = noise
  )
}

# What is learnt from `x` before any clustering, small enough to keep in a fit: its units, a
# low-rank `model` where cells need filling or taming, and Huber's threshold in those units.
# Transformed counts are not `centred`, so that zero still means none.
fit_preparation <- function(x, loss, fill, runtime, centred = TRUE) {
  if (loss == "huber") {
    return(robust_preparation(x, runtime, centred))
  }
  preparation <- c(standard_units(x, centred, runtime), threshold = Inf)
  if (fill && count_missing(x) > 0) {
    preparation$model <- filling_model(standardise(x, preparation, runtime), runtime)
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
  x$range <- (x$range - units$centre) / units$scale
  apply_steps(x, list(step))
}

unstandardise <- function(x, units) 2 * (units$centre / 2 + units$scale / 2 * x)

standard_views <- function(x, preparation, missing, runtime) {
  target <- standardise(x, preparation, runtime)
  robust <- is.finite(preparation$threshold)
  evidence <- if (robust) tame_outliers(target, preparation) else target
  filled <- evidence
  has_holes <- count_missing(x) > 0
  if (has_holes && !is.null(preparation$model)) {
    filled <- fill_cells(evidence, preparation$model)
    if (missing == "impute") {
      target <- if (robust) replace(target, is.na(x), filled[is.na(x)]) else filled
    }
  }
  list(
    target = target, evidence = evidence, filled = filled,
    fits_evidence = !robust && (missing == "mask" || !has_holes)
  )
}
