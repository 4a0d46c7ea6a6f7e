# Denoised coordinates of a lazy array, from a few products with thin matrices.

# Orthogonal iteration from a fixed random start. `x` is in standard units. `rank` is whole numbers,
# or a string, which counts the singular values above the noise.
lazy_coordinates <- function(x, rank, runtime) {
  shape <- dim(x)
  modes <- seq_along(shape)
  # The cost of a cell is the product of the other modes' widths.
  affordable <- min(24, max(floor(150^(1 / (length(shape) - 1))), 2))
  widths <- if (is.character(rank)) affordable else rank + 2
  bases <- with_fixed_seed(Map(function(n, width) {
    leading_axes(matrix(c(rep(1, n), stats::rnorm(n * (width - 1))), n), width)
  }, shape, pmin(widths, shape)))
  # Reading a chunk costs more than using it, so one reading serves every mode.
  turns <- if (inherits(x, "coco_chunks")) list(modes) else as.list(modes)
  products <- layouts <- vector("list", length(shape))
  for (sweep in 1:4) {
    for (turn in turns) {
      products[turn] <- project_modes(x, bases, turn, runtime)
      layouts[turn] <- lapply(turn, function(d) vapply(bases[-d], ncol, 1L))
      bases[turn] <- Map(leading_axes, products[turn], rep_len(widths, length(shape))[turn])
    }
  }
  if (is.character(rank)) rank <- ranks_above_noise(x, products, runtime)
  lapply(modes, function(d) {
    kept <- Reduce(outer, Map(function(n, r) seq_len(n) <= r, layouts[[d]], rank[-d])) > 0
    slices <- products[[d]][, kept, drop = FALSE]
    axes <- eigen(crossprod(slices), symmetric = TRUE)$vectors
    slices %*% axes[, seq_len(min(rank[d], dim(slices))), drop = FALSE]
  })
}

# Up to `most` left singular vectors. Those that only rounding error defines are zero.
leading_axes <- function(x, most) {
  axes <- eigen(crossprod(x), symmetric = TRUE)
  kept <- seq_len(min(most, dim(x)))
  squares <- axes$values[kept]
  lengths <- sqrt(replace(squares, squares <= 1e-13 * squares[1], Inf))
  x %*% (axes$vectors[, kept, drop = FALSE] / rep(lengths, each = ncol(x)))
}

# Noise alone gives a rank-one term about the sum of the roots of the modes' lengths, and adds to
# each column that is kept. Uneven noise reaches a little further.
ranks_above_noise <- function(x, products, runtime) {
  spectra <- lapply(products, function(slices) eigen(crossprod(slices), TRUE, TRUE)$values)
  variance <- max(total_squares(x, runtime) - sum(spectra[[1]]), 0) / cell_count(x)
  vapply(spectra, function(squares) {
    reach <- sum(sqrt(dim(x))) + if (length(products) > 2) sqrt(length(squares)) else 0
    min(max(sum(squares > max(1.15 * variance * reach^2, 1e-13 * squares[1])), 2), 20)
  }, numeric(1))
}

# Standardising records this sum, which spares an array on disk a pass.
total_squares <- function(x, runtime) {
  if (!is.null(x$squares)) {
    return(x$squares)
  }
  whole <- lapply(dim(x), rep_len, x = 1L)
  block_squares(x, whole, array(0, cluster_counts(whole)), runtime)[1]
}

# The observed cells of `x`, with the CP `model` as the background.
fill_entries <- function(x, model) {
  x$background <- replace(model$factors, 1, list(model$scale * model$factors[[1]]))
  x$squares <- NULL
  add_background(x, rep(model$centre, dim(x)[1]), 1)
}
