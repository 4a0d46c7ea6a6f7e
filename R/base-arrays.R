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

renumber <- function(labels) match(labels, unique(labels))

# Renumbers by first appearance, and names the modes and slices after `x`.
label_slices <- function(labels, x) {
  named <- lapply(seq_along(labels), function(d) {
    stats::setNames(renumber(labels[[d]]), dimnames(x)[[d]])
  })
  stats::setNames(named, mode_names(x))
}

cluster_counts <- function(labels) vapply(labels, max, integer(1), USE.NAMES = FALSE)

# One value per cell from one per block.
expand_blocks <- function(blocks, labels, dimnames = NULL) {
  cells <- do.call(`[`, c(list(unname(blocks)), unname(labels), drop = FALSE))
  dimnames(cells) <- dimnames
  cells
}

# Means over the observed cells, NA where a block has none, and the counts of those cells.
block_means <- function(x, labels, runtime) with_means(block_sums(x, labels, runtime))

with_means <- function(blocks) {
  list(means = replace(blocks$sums / blocks$counts, blocks$counts == 0, NA), counts = blocks$counts)
}

centre_columns <- function(x) x - rep(colMeans(x), each = nrow(x))

# The labels that make each slice of `mode` a block.
slice_blocks <- function(x, mode) {
  replace(lapply(dim(x), rep_len, x = 1L), mode, list(seq_len(dim(x)[mode])))
}

slice_means <- function(x, mode, runtime = quiet_runtime()) {
  block_means(x, slice_blocks(x, mode), runtime)
}

# The clusters that two partitions cut each other into.
meet_labels <- function(a, b) {
  renumber(a + max(a) * as.double(b))
}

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
  x %*% axes$right
}
