# Denoised coordinates of the slices, and what they tell about the data.

# Per mode, a matrix with a row per slice, as far apart as the denoised slices.
slice_coordinates <- function(x, rank, runtime) {
  runtime$tick("Denoising")
  if (identical(rank, "heuristic")) rank <- pmax(floor(sqrt(dim(x)) / 2), 1)
  if (is_lazy(x)) {
    lazy_coordinates(x, rank, runtime)
  } else if (is.character(rank)) {
    cpp_coordinates(x, rank, integer(), runtime)
  } else {
    cpp_coordinates(x, "given", rank, runtime)
  }
}

# What the Tucker model leaves of an array of `cells` cells and unit variance: the `variance` of
# the noise, and the number of `parameters` fitted.
tucker_noise <- function(coordinates, cells) {
  ranks <- vapply(coordinates, ncol, numeric(1))
  parameters <- prod(ranks) + sum(lengths(coordinates) - ranks^2)
  left <- max(cells - sum(coordinates[[length(ranks)]]^2), 0)
  spare <- cells - parameters
  list(variance = if (spare > 0) left / spare else 0, parameters = parameters)
}

# A fit's `geometry` says how coordinates become the points that are compared: `unit` brings each
# to length 1, and the modes in `tie` pool theirs.
new_geometry <- function(transform = "none", tie = NULL) {
  list(unit = identical(transform, "counts"), tie = tie)
}

fit_geometry <- function(fit) new_geometry(fit$transform, fit$tie)

fit_points <- function(fit, mode) mode_points(fit$coordinates, mode, fit_geometry(fit))

mode_points <- function(coordinates, mode, geometry) {
  points <- coordinates[[mode]]
  if (mode %in% geometry$tie) {
    pooled <- do.call(cbind, coordinates[geometry$tie])
    points <- pooled %*% svd(pooled, 0, min(dim(pooled), 20))$v
  }
  if (geometry$unit) unit_rows(points) else points
}

all_points <- function(coordinates, geometry) {
  order <- length(coordinates)
  for_modes(seq_len(order), order, geometry$tie, function(d) mode_points(coordinates, d, geometry))
}

# A row that is zero but for rounding has no direction, and becomes zero.
unit_rows <- function(points) {
  lengths <- sqrt(rowSums(points^2))
  points / replace(lengths, lengths <= 1e-9 * max(lengths), Inf)
}

# A list with `work(mode)` for each of `modes` and NULL elsewhere. Tied modes share one result.
for_modes <- function(modes, order, tie, work) {
  results <- vector("list", order)
  own <- setdiff(modes, tie[-1])
  results[own] <- lapply(own, work)
  results[tie] <- results[tie[1]]
  results
}
