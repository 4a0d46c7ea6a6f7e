# Means and spreads of blocks and of slices, in any form of array.

# Per block, the sum over its observed cells of ((cell - mean) / unit)^2, and 0 if it has none.
block_squares <- function(x, labels, means, runtime, unit = 1) {
  block_sums(x, labels, runtime, means, unit)$sums
}

# Standard deviations about `means`, NA for blocks of fewer than two observed cells. The squares are
# taken in units of the largest mean, so that they neither overflow nor vanish.
block_spread <- function(x, labels, means, counts, runtime = quiet_runtime()) {
  unit <- max(abs(means), 0, na.rm = TRUE)
  if (unit == 0) unit <- 1
  squares <- block_squares(x, labels, means, runtime, unit)
  cells <- cell_counts(x, labels, runtime, list(counts = counts))
  unit * sqrt(squares / replace(counts - counts / cells, cells < 2, NA))
}

# Which slices of `mode` vary only by rounding, given their `centre` and `spread`? Where the centre
# was subtracted, the rounding is left alone: tiny numbers of few binary digits.
is_flat <- function(x, mode, centre, spread, tolerance = 1e-12) {
  flat <- is.na(spread) | spread <= tolerance * abs(centre)
  tiny <- which(!flat & spread < 1e-11 * min(max(spread, 0, na.rm = TRUE), 1))
  if (length(tiny) > 0) {
    index <- probe_beside(dim(x), mode, tiny, small_array)
    digits <- unfold(dense_cells(take_slices(x, index)), mode) / 2^(floor(log2(spread[tiny])) - 20)
    flat[tiny] <- rowSums(digits != round(digits), na.rm = TRUE) == 0
  }
  flat
}

total_squares <- function(x, runtime) {
  block_squares(x, one_block(x), array(0, dim(x)^0), runtime)[1]
}

# Means over the observed cells, NA where a block has none, and the counts of those cells.
block_means <- function(x, labels, runtime) with_means(block_sums(x, labels, runtime))

with_means <- function(blocks) {
  list(means = replace(blocks$sums / blocks$counts, blocks$counts == 0, NA), counts = blocks$counts)
}

slice_means <- function(x, mode, runtime = quiet_runtime()) {
  block_means(x, slice_blocks(x, mode), runtime)
}

# Per slice of `mode`, its `centre` and `spread`, which are zero where it has too few cells.
slice_moments <- function(x, mode, runtime) {
  if (is.array(x) && !is_weighted(x)) {
    return(cpp_slice_moments(x, mode))
  }
  slices <- slice_means(x, mode, runtime)
  spread <- c(block_spread(x, slice_blocks(x, mode), slices$means, slices$counts, runtime))
  centre <- replace(c(slices$means), slices$counts == 0, 0)
  # The sums of squares of a sparse array leave rounding error as the spread of a constant slice.
  least <- if (inherits(x, "coco_entries")) 1e-7 * abs(centre) else 0
  list(centre = centre, spread = replace(spread, is.na(spread) | spread < least, 0))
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
  if (is.array(x)) {
    return(cpp_standardise(x, units$centre, units$scale, runtime))
  }
  each <- function(value) rep(value, dim(x)[1])
  step <- list(kind = "scale", mode = 1L, centre = each(units$centre), divisor = each(units$scale))
  x$range <- (x$range - units$centre) / units$scale
  apply_steps(x, list(step))
}

unstandardise <- function(x, units) 2 * (units$centre / 2 + units$scale / 2 * x)

# The number of observed cells in each block, which without weights the `blocks` already have.
cell_counts <- function(x, labels, runtime, blocks) {
  (if (is_weighted(x)) block_sums(with_weights(x, NULL), labels, runtime) else blocks)$counts
}
