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
