# What Huber's loss needs outside the solver: a robust scale, and tamed outliers.

# Estimates the standard deviation of normal values from a quantile of their size: the median,
# or a low one of the nonzero sizes when ties put the median at zero.
robust_spread <- function(deviations) {
  sizes <- abs(deviations[!is.na(deviations)])
  nonzero <- sizes > 0
  if (mean(nonzero) > 0.5) {
    return(stats::median(sizes) / stats::qnorm(0.75))
  }
  if (any(nonzero)) stats::quantile(sizes[nonzero], 0.25, names = FALSE) else 0
}

# Alternates a low-rank fit with pulling the cells far from it back, from a start that clamps
# whatever is far from the median. The threshold comes from the spread of the residuals.
robust_preparation <- function(x, runtime, centred) {
  x <- observed_cells(x, runtime)
  middle <- stats::median(held_values(x), na.rm = TRUE)
  limits <- middle + c(-3, 3) * robust_spread(held_values(x) - middle)
  tamed <- apply_steps(x, list(list(kind = "clamp", limits = limits)), runtime)
  preparation <- standard_units(measure_cells(tamed, runtime), centred)
  cells <- standardise(x, preparation)
  tamed <- standardise(tamed, preparation)
  for (round in 1:3) {
    preparation$model <- cp_fit(tamed, runtime = runtime)
    residuals <- step_residuals(cells, tame_step(Inf, preparation$model), runtime)
    preparation$threshold <- tuning$huber_constant * max(robust_spread(residuals), 0.05)
    tamed <- tame_outliers(cells, preparation, runtime)
  }
  preparation
}

tame_outliers <- function(x, preparation, runtime) {
  reach <- tuning$taming_width * preparation$threshold
  apply_steps(x, list(tame_step(reach, preparation$model)), runtime)
}

# The data tamed around the robust means of a partition. At low noise, the errors of the low-rank
# fit at the outliers would pass for clusters.
tame_within_blocks <- function(cells, labels, runtime) {
  x <- keep_slices(standardise(cells$x, cells$preparation, runtime), cells$firsts, runtime)
  threshold <- cells$preparation$threshold
  centres <- huber_locations(x, labels, threshold, cells$distinct$evidence, runtime)
  step <- tame_step(Inf, blocks = centres, labels = labels)
  noise <- stats::mad(step_residuals(x, step, runtime), center = 0, na.rm = TRUE)
  step$reach <- tuning$taming_width * tuning$huber_constant * noise
  apply_steps(x, list(step), runtime)
}

# Huber's loss needs every cell at hand. Without that, the solver gets the squared loss of the
# tamed cells.
solves_tamed <- function(x, preparation) is.finite(preparation$threshold) && !storage(x)$at_hand

# An object's distance from itself, or its correlation with itself, is far from all other cells and
# says nothing. Among few objects it would hide their groups, so its nearest neighbour's stands in.
tame_diagonal <- function(x) {
  if (!is.matrix(x) || nrow(x) < 3 || anyNA(diag(x)) || diff(range(diag(x))) > 1e-9) {
    return(x)
  }
  others <- `diag<-`(x - x[1], NA)
  limits <- value_range(others)
  if (limits[1] * limits[2] <= 0 || limits[1] > limits[2]) {
    return(x)
  }
  nearest <- max.col(-abs(replace(others, is.na(others), Inf)), "first")
  `diag<-`(x, x[cbind(seq_len(nrow(x)), nearest)])
}
