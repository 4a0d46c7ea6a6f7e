# What Huber's loss needs outside the solver: a robust scale, and tamed outliers.

# In standard deviations of the noise. Keeps 95% of the mean's efficiency under normal noise.
huber_constant <- 1.345

# Residuals are tamed only beyond this many thresholds, so that ordinary cells stay as they are.
taming_width <- 2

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
  middle <- stats::median(x, na.rm = TRUE)
  tamed <- clamp_around(x, middle, 3 * robust_spread(x - middle))
  preparation <- standard_units(tamed, centred)
  cells <- standardise(x, preparation)
  tamed <- standardise(tamed, preparation)
  for (round in 1:3) {
    preparation$model <- cp_fit(tamed, runtime = runtime)
    centres <- model_cells(cells, preparation$model)
    preparation$threshold <- huber_constant * max(robust_spread(cells - centres), 0.05)
    tamed <- tame_outliers(cells, preparation, centres)
  }
  preparation
}

model_cells <- function(x, model) cp_fill(x * NA, model, bounds = c(-Inf, Inf))

tame_outliers <- function(x, preparation, centres = model_cells(x, preparation$model)) {
  clamp_around(x, centres, taming_width * preparation$threshold)
}

clamp_around <- function(x, centres, reach) pmin(pmax(x, centres - reach), centres + reach)

# The data tamed around the robust means of a partition. At low noise, the errors of the low-rank
# fit at the outliers would pass for clusters.
tame_within_blocks <- function(cells, labels, runtime) {
  x <- keep_slices(cells$target + 0 * cells$evidence, cells$firsts, runtime)
  centres <- cpp_huber_locations(x, labels, cells$preparation$threshold, runtime)
  centres <- expand_blocks(centres, labels)
  noise <- stats::mad(x - centres, center = 0, na.rm = TRUE)
  clamp_around(x, centres, taming_width * huber_constant * noise)
}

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
