# Plain operations on arrays and on the labels of their slices.

# The matrix with one row per slice of `mode`.
unfold <- function(x, mode) {
  slices <- dim(x)[mode]
  if (mode > 1) x <- aperm(x, c(mode, seq_along(dim(x))[-mode]))
  attributes(x) <- list(dim = c(slices, length(x) / slices))
  x
}

# The array of some `shape` whose unfolding along `mode` is `x`.
refold <- function(x, shape, mode) {
  order <- c(mode, seq_along(shape)[-mode])
  aperm(array(x, shape[order]), order(order))
}

# One value per cell from one per block.
expand_blocks <- function(blocks, labels, dimnames = NULL) {
  cells <- do.call(`[`, c(list(unname(blocks)), unname(labels), drop = FALSE))
  dimnames(cells) <- dimnames
  cells
}

centre_columns <- function(x) x - rep(colMeans(x), each = nrow(x))

# At most `most` of the positions 1 to `n`, scattered evenly and in step with no mode's length.
spread_positions <- function(n, most) {
  if (n <= most) {
    return(seq_len(n))
  }
  sort(unique(floor(n * ((seq_len(most) * (sqrt(5) - 1) / 2) %% 1)))) + 1
}

# Positions of evenly spread slices that make about `most` cells. With `weights`, one vector per
# mode, the heaviest slices are taken.
probe_index <- function(shape, most, weights = NULL) {
  kept <- shape
  while (prod(kept) > most) kept[which.max(kept)] <- floor(0.9 * max(kept))
  if (is.null(weights)) {
    return(Map(spread_positions, shape, kept))
  }
  Map(function(own, n) sort(order(-own)[seq_len(n)]), weights, kept)
}

# As probe_index(), with all these `slices` of `mode`.
probe_beside <- function(shape, mode, slices, most, weights = NULL) {
  others <- probe_index(shape[-mode], max(most / length(slices), 1), weights[-mode])
  append(others, list(slices), mode - 1)
}

# The positions in an array of some `shape` of the cells at the slices `at`.
cell_positions <- function(at, shape) {
  offsets <- Map(function(own, stride) (own - 1) * stride, at, cumprod(shape) / shape)
  1 + c(Reduce(function(a, b) outer(a, b, "+"), offsets))
}

# All products of one row from each matrix, the first varying fastest.
row_products <- function(matrices) {
  Reduce(function(a, b) {
    a[rep(seq_len(nrow(a)), nrow(b)), , drop = FALSE] *
      b[rep(seq_len(nrow(b)), each = nrow(a)), , drop = FALSE]
  }, matrices)
}

cp_array <- function(factors) {
  array(tcrossprod(factors[[1]], row_products(factors[-1])), vapply(factors, nrow, 1L))
}

sum_by_slice <- function(x, mode) {
  slices <- dim(x)[mode]
  before <- prod(dim(x)[seq_len(mode - 1)])
  if (before > 1) x <- .colSums(x, before, length(x) / before, na.rm = TRUE)
  .rowSums(x, slices, length(x) / slices, na.rm = TRUE)
}

# A row for each cluster.
cluster_means <- function(points, labels) rowsum(points, labels) / tabulate(labels)

# The part of the sum of squares of `points` that their clusters' means hold.
between_squares <- function(points, labels) sum(rowsum(points, labels)^2 / tabulate(labels))

# The rows of `x`, on at most `most` of its principal axes.
leading_scores <- function(x, most, runtime) {
  if (ncol(x) <= most) {
    return(x)
  }
  axes <- list(left = random_axes(nrow(x), min(most, nrow(x))))
  for (step in 1:3) axes <- cpp_principal_axes(x, axes$left, runtime)
  axis_scores(axes)
}

# The rows of a matrix on its principal `axes`.
axis_scores <- function(axes) axes$left * rep(sqrt(axes$squares), each = nrow(axes$left))

mode_names <- function(x) {
  given <- names(dimnames(x))
  result <- paste0("mode", seq_along(dim(x)))
  named <- which(!is.na(given) & nzchar(given))
  result[named] <- given[named]
  make.unique(result, sep = "_")
}

centre_observed <- function(x) x - rep(colMeans(x, na.rm = TRUE), each = nrow(x))

# A row that is zero but for rounding has no direction, and becomes zero.
unit_rows <- function(points) {
  lengths <- sqrt(rowSums(points^2))
  points / replace(lengths, lengths <= 1e-9 * max(lengths), Inf)
}

cp_fill <- function(x, model, bounds = NULL) {
  shape <- vapply(model$factors, nrow, integer(1), USE.NAMES = FALSE)
  stopifnot(identical(shape, unname(dim(x))))
  if (is.null(bounds)) bounds <- c(min(x, na.rm = TRUE), max(x, na.rm = TRUE))
  values <- cpp_cp_predict(x, model$factors, model$centre, model$scale, quiet_runtime())
  replace(x, is.na(x), pmin(pmax(values, bounds[1]), bounds[2]))
}
