# Denoised coordinates of the slices, and what they tell about the data.

# Per mode, a matrix with a row per slice, as far apart as the denoised slices.
slice_coordinates <- function(x, rank, runtime) {
  runtime$tick("Denoising")
  if (identical(rank, "heuristic")) rank <- pmax(floor(sqrt(dim(x)) / 2), 1)
  if (is.character(rank)) {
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
