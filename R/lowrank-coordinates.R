# Denoised coordinates of the slices.

# Per mode, the slices' `coordinates`, their `precision`, which is one over their noise level, and
# the `gains` by which each axis was shrunk. If the array is to be `levelled`, each slice counts by
# its precision in the other modes' coordinates. Noise has some `freedom` along each mode.
denoise <- function(x, levelled, runtime, freedom = dim(x)) {
  runtime$tick("Denoising")
  shape <- dim(x)
  axes <- sweep_axes(x, starting_axes(shape, tucker_widths(x), runtime), 2, runtime)
  precision <- lapply(shape, rep_len, x = 1)
  if (levelled) {
    precision <- lapply(seq_along(shape), function(d) slice_precision(x, d, axes[[d]], runtime))
    x <- apply_steps(x, Map(divide_step, seq_along(shape), lapply(precision, `^`, -1)), runtime)
  }
  axes <- sweep_axes(x, axes, 2, runtime)
  total <- total_squares(x, runtime)
  edges <- mapply(noise_edge, lapply(axes, `[[`, "squares"), total, freedom, prod(freedom) / freedom)
  ranks <- mapply(function(own, edge) sum(own$squares > edge), axes, edges)
  ranks <- pmin(pmax(ranks, 2), tuning$most_axes)
  # Past two modes, dropping the others' axes of noise clears a mode's own.
  if (length(shape) > 2) axes <- sweep_axes(x, axes, 2, runtime, ranks)
  gains <- Map(axis_gains, lapply(axes, `[[`, "squares"), edges, ranks)
  coordinates <- Map(function(own, gains, precision) {
    own$scores[, seq_along(gains), drop = FALSE] * rep(gains, each = length(precision)) / precision
  }, axes, gains, precision)
  list(coordinates = coordinates, precision = precision, gains = gains)
}

# A slice's noise is what its `axes` leave of it.
slice_precision <- function(x, mode, axes, runtime) {
  labels <- slice_blocks(x, mode)
  means <- block_means(x, labels, runtime)
  spread <- c(block_squares(x, labels, means$means, runtime))
  squares <- spread + replace(c(means$counts * means$means^2), means$counts == 0, 0)
  noise <- pmax(squares - rowSums(axes$scores^2), 0) + tuning$noise_floor * stats::median(spread) +
    1e-6 * mean(squares)
  if (any(noise == 0)) rep(1, length(noise)) else sqrt(stats::median(noise) / noise)
}

# The largest squared singular value that noise reaches, if it is all that lies below. It is zero
# where too few values are left to show that they are noise.
noise_edge <- function(squares, total, rows, columns) {
  rank <- 0
  while (min(rows, columns) - rank > 2) {
    variance <- max(total - sum(squares[seq_len(rank)]), 0) / (rows - rank) / (columns - rank)
    edge <- variance * (sqrt(rows) + sqrt(columns))^2
    if (sum(squares > edge) <= rank) {
      return(edge)
    }
    rank <- sum(squares > edge)
  }
  0
}

# An axis fades out as it nears the edge, so that no result hangs on whether it is just in.
axis_gains <- function(squares, edge, rank) {
  squares <- utils::head(squares, rank)
  pmax(1 - edge / pmax(squares, edge, 1e-300), ifelse(seq_along(squares) <= 2, 0.05, 0))
}
