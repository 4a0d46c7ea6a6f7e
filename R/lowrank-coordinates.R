# Denoised coordinates of the slices.

# Per mode, the slices' `coordinates`, their `precision`, which is one over their noise level, and
# the `gains` by which each axis was shrunk. Each slice counts by its precision in the other modes'
# coordinates. A precision that is not given is found. Noise has some `freedom` along each mode.
denoise <- function(x, runtime, precision = one_block(x), freedom = dim(x)) {
  runtime$tick("Denoising")
  shape <- dim(x)
  axes <- starting_axes(shape, tucker_widths(x), runtime)
  axes <- sweep_axes(x, axes, tuning$tucker_rounds, runtime)
  if (is.null(precision)) precision <- slice_precisions(x, axes, runtime)
  if (any(unlist(precision) != 1)) {
    x <- apply_steps(x, Map(divide_step, seq_along(shape), lapply(precision, `^`, -1)), runtime)
  }
  axes <- sweep_axes(x, axes, tuning$tucker_rounds, runtime)
  total <- attr(axes, "total")
  squares <- lapply(axes, `[[`, "squares")
  edges <- mapply(noise_edge, squares, total, freedom, prod(freedom) / freedom)
  ranks <- mapply(function(own, edge) sum(own$squares > edge), axes, edges)
  ranks <- pmin(pmax(ranks, 2), tuning$most_axes)
  # Past two modes, dropping the others' axes of noise clears a mode's own.
  if (length(shape) > 2) axes <- sweep_axes(x, axes, tuning$tucker_rounds, runtime, ranks, total)
  gains <- Map(axis_gains, lapply(axes, `[[`, "squares"), edges, ranks)
  coordinates <- Map(function(own, gains, precision) {
    scores <- own$scores[, seq_along(gains), drop = FALSE]
    # Rounding error decides the sign of a singular vector, and must not reach a random draw.
    signs <- ifelse(colSums(scores * c(random_axes(nrow(scores), 1, seed = 3))) < 0, -1, 1)
    scores * rep(signs * gains, each = nrow(scores)) / precision
  }, axes, gains, precision)
  list(coordinates = coordinates, precision = precision, gains = gains)
}

# A slice's noise is what its mode's `axes` leave of it.
slice_precisions <- function(x, axes, runtime) {
  labels <- lapply(seq_along(axes), slice_blocks, x = x)
  means <- lapply(read_cells(x, lapply(labels, ask_blocks), runtime), with_means)
  spreads <- read_sums(x, Map(ask_blocks, labels, lapply(means, `[[`, "means")), runtime)
  Map(function(means, spread, axes) {
    squares <- c(spread + replace(means$counts * means$means^2, means$counts == 0, 0))
    noise <- pmax(squares - rowSums(axes$scores^2), 0) +
      tuning$noise_floor * stats::median(spread) + 1e-6 * mean(squares)
    if (any(noise == 0)) rep(1, length(noise)) else sqrt(stats::median(noise) / noise)
  }, means, spreads, axes)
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
  pmax(1 - edge / pmax(squares, edge, 1e-300), tuning$least_axis * (seq_along(squares) <= 2))
}
