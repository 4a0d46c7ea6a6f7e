# The spread of the cells within blocks.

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
  unit * sqrt(squares / replace(counts - 1, counts < 2, NA))
}

# Which slices of `mode` vary only by rounding, given their `centre` and `spread`? Where the centre
# was subtracted, the rounding is left alone: tiny numbers of few binary digits.
is_flat <- function(x, mode, centre, spread, tolerance = 1e-12) {
  flat <- is.na(spread) | spread <= tolerance * abs(centre)
  tiny <- which(!flat & spread < 1e-11 * min(max(spread, 0, na.rm = TRUE), 1))
  if (length(tiny) > 0) {
    index <- append(probe_index(dim(x)[-mode], 1 + 1e6 / length(tiny)), list(tiny), mode - 1)
    digits <- unfold(dense_cells(take_slices(x, index)), mode) / 2^(floor(log2(spread[tiny])) - 20)
    flat[tiny] <- rowSums(digits != round(digits), na.rm = TRUE) == 0
  }
  flat
}

total_squares <- function(x, runtime) {
  whole <- lapply(dim(x), rep_len, x = 1L)
  block_squares(x, whole, array(0, cluster_counts(whole)), runtime)[1]
}
