# The noise: what it looks like after the transformation. Every test asks here.

# * `kind`: "measurements", "counts" or "tables". Tables have had their `tests` one by one.
# * `precision`: per mode, one over each slice's noise level. NULL if the denoiser must find it.
# * `unit` and `power`: does only the direction of a slice count, and the power of stretch_axes().
# * `fullness`: per mode, which slices say most. NULL if all say as much.
# * `centred`: per mode, do all its slices have mean 0? It makes no difference who did that.
# * `variables`: in one mixed table, the variable behind each column.
# * `designs`: per mode, the directions that were taken out of every fibre along it, or NULL.
# Noise has lost those, and the means of centred slices, so what is left of it is correlated.
new_noise <- function(x, steps, scale, runtime) {
  tables <- tables_of(steps)$tables
  # Tables are adjusted alike, and their other noise is their own.
  if (!is.null(tables)) steps <- Filter(function(step) step$kind == "adjust", tables[[1]]$steps)
  kinds <- vapply(steps, `[[`, "", "kind")
  is_counts <- "root" %in% kinds
  kind <- if (is_counts) "counts" else if (is.null(tables)) "measurements" else "tables"
  designs <- vector("list", length(dim(x)))
  for (step in steps[kinds == "adjust"]) designs[[step$mode]] <- step$design
  precision <- if (kind != "measurements" || is_weighted(x)) one_block(x)
  for (step in steps[kinds == "depth"]) precision[[step$mode]] <- step$divisor
  asked <- lapply(seq_along(dim(x)), function(d) ask_blocks(slice_blocks(x, d)))
  slices <- read_cells(x, asked, runtime)
  is_zero <- function(own) all(abs(with_means(own)$means) < tuning$centred * scale, na.rm = TRUE)
  list(
    kind = kind, precision = precision,
    unit = is_counts && !"depth" %in% kinds,
    power = tuning$stretch[[kind]], tests = lapply(tables, `[[`, "test"),
    fullness = if (is_counts) lapply(steps[kinds == "total"], `[[`, "divisor"),
    centred = vapply(slices, is_zero, NA), designs = designs
  )
}

# Per mode, the number of directions along it in which noise is free to vary.
noise_freedom <- function(noise, shape) {
  lost <- vapply(seq_along(shape), function(d) {
    max(ncol(noise$designs[[d]]), length(shape) == 2 && isTRUE(noise$centred[-d]))
  }, 1)
  pmax(shape - lost, 1)
}

# The unfolded `cells` at `index`, and what their noise has lost: a level in each column, along the
# `slopes`, one in each row if it `is_centred`, and some `designs`. See cpp_sign_flips().
noise_residuals <- function(cells, index, mode, precision, runtime) {
  noise <- cells$noise
  is_counts <- noise$kind == "counts"
  found <- if (is_counts) {
    count_residuals(cells, index, mode, runtime)
  } else {
    measured_residuals(cells, index, mode, precision, runtime)
  }
  modes <- c(seq_along(index)[-mode], mode)
  designs <- Map(function(d, inner) {
    basis <- noise$designs[[d]]
    if (!is.null(basis)) list(inner = inner, basis = basis[index[[d]], , drop = FALSE])
  }, modes, cumprod(lengths(index[modes])) / lengths(index[modes]))
  # Skewed cells of uneven weight leave some `bias` in the statistic where a side is short.
  bias <- min(tuning$count_bias[1] / min(dim(found$cells)), tuning$count_bias[2])
  c(found, list(
    bias = bias * (is_counts || is_weighted(cells$x)),
    is_centred = is_counts || noise$centred[mode], designs = Filter(length, designs),
    variables = as.integer(noise$variables[index[[modes[1]]]])
  ))
}

# Each cell over the size of its noise, which its slice's `precision` and its own weight tell.
measured_residuals <- function(cells, index, mode, precision, runtime) {
  part <- dense_cells(take_slices(cells$evidence, index, runtime), runtime)
  slices <- unfold(part, mode)
  slopes <- array(precision[index[[mode]]], dim(slices))
  if (is_weighted(part)) slopes <- slopes * sqrt(unfold(cell_weights(part), mode))
  list(cells = slices * slopes, slopes = slopes)
}

# The roots of the counts less those that the totals predict. Their bias and spread depend on that
# prediction, in a way that is learnt from cells with a like one.
count_residuals <- function(cells, index, mode, runtime) {
  counts <- unfold(dense_cells(original_slices(cells, index, runtime), runtime), mode)
  # A network without loops has a diagonal that could not have been otherwise.
  is_square <- length(index) == 2 && identical(index[[1]], index[[2]])
  least <- 1e-12 * max(counts, 0, na.rm = TRUE)
  if (is_square && all(diag(counts) < least, na.rm = TRUE)) diag(counts) <- NA
  counts <- pmax(counts / max(counts, 1e-300, na.rm = TRUE), 0)
  shares <- colMeans(counts, na.rm = TRUE) / mean(counts, na.rm = TRUE)
  expected <- sqrt(outer(rowMeans(counts, na.rm = TRUE), shares))
  used <- which(expected > 0 & !is.na(counts))
  residuals <- slopes <- array(NA_real_, dim(counts))
  if (length(used) > 0) {
    roots <- expected[used]
    bands <- min(ceiling(length(used) / tuning$band_cells), tuning$most_bands)
    breaks <- stats::quantile(roots[spread_positions(length(used), 5000)], 1:bands / bands)
    band <- findInterval(roots, 1.0001 * breaks[-bands]) + 1L
    by_band <- function(values) block_means(matrix(values), list(band, 1L), runtime)$means
    excess <- sqrt(counts[used]) - roots
    excess <- excess - (by_band(excess) / by_band(roots))[band] * roots
    spread <- sqrt(by_band(excess^2))[band] + 1e-4 * roots
    residuals[used] <- excess / spread
    slopes[used] <- roots / spread
  }
  list(cells = residuals, slopes = slopes)
}

# The slices at `index` as they were before the transformation.
original_slices <- function(cells, index, runtime) {
  steps <- take_steps(cells$transformation, index)
  untransform(keep_slices(cells$x, index, runtime), steps, runtime)
}
