# The noise: what it looks like after the transformation. Every test asks here.

# * `kind`: "measurements" or "counts".
# * `levelled`: do slices have noise levels of their own, which the denoiser should find?
# * `unit` and `power`: does only the direction of a slice count, and the power of stretch_axes().
# * `fullness`: per mode, which slices say most. NULL if all say as much.
# * `centred`: per mode, do all its slices have mean 0? It makes no difference who did that.
# * `designs`: per mode, the directions that were taken out of every fibre along it, or NULL.
# Noise has lost the last two, and what is left of it is correlated.
new_noise <- function(x, steps, scale, runtime) {
  kinds <- vapply(steps, `[[`, "", "kind")
  is_counts <- "root" %in% kinds
  designs <- vector("list", length(dim(x)))
  for (step in steps[kinds == "adjust"]) designs[[step$mode]] <- step$design
  slices <- read_cells(x, lapply(seq_along(dim(x)), function(d) ask_blocks(slice_blocks(x, d))), runtime)
  is_zero <- function(own) all(abs(with_means(own)$means) < tuning$centred * scale, na.rm = TRUE)
  list(
    kind = if (is_counts) "counts" else "measurements", levelled = !is_counts && !is_weighted(x),
    unit = is_counts && !"depth" %in% kinds,
    power = if (is_counts) tuning$stretch[["counts"]] else tuning$stretch[["measurements"]],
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

# The unfolded `cells` at `index`, for cpp_sign_flips(). Noise has mean 0 once it has lost the
# directions in `rows`, within the clusters of `labels`, and those in `columns`.
noise_residuals <- function(cells, index, mode, precision, labels, runtime) {
  noise <- cells$noise
  is_counts <- noise$kind == "counts"
  found <- if (is_counts) {
    count_residuals(cells, index, mode, runtime)
  } else {
    measured_residuals(cells, index, mode, precision, labels, runtime)
  }
  designs <- lapply(seq_along(index), function(d) noise$designs[[d]][index[[d]], , drop = FALSE])
  inner <- cumprod(c(1, lengths(index[-mode])))
  columns <- Map(function(design, inner) {
    along <- rep_len(rep(seq_len(NROW(design)), each = inner), length(found$columns))
    if (!is.null(design)) list(inner = inner, basis = design * c(rowsum(found$columns, along)))
  }, designs[-mode], inner[-length(inner)])
  whole <- if (is_counts || isTRUE(noise$centred[mode])) list(inner = 1, basis = cbind(found$columns))
  list(
    cells = found$cells, rows = cbind(found$rows, found$rows * designs[[mode]]),
    columns = Filter(length, c(list(whole), columns))
  )
}

# These two give the `cells`, and the size of an equal shift of all of them in `rows` and `columns`.
measured_residuals <- function(cells, index, mode, precision, labels, runtime) {
  part <- dense_cells(take_slices(cells$evidence, index, runtime), runtime)
  slices <- unfold(part, mode)
  if (!is_weighted(part)) {
    rows <- precision[index[[mode]]]
    return(list(cells = slices * rows, rows = rows, columns = rep(1, ncol(slices))))
  }
  weights <- replace(unfold(cell_weights(part), mode), is.na(slices), 0)
  means <- rowsum(weights * slices, labels, na.rm = TRUE) / rowsum(weights, labels)
  list(
    cells = (slices - means[labels, , drop = FALSE]) * sqrt(weights),
    rows = sqrt(rowMeans(weights)) + 1e-9, columns = sqrt(colMeans(weights))
  )
}

# The roots of the counts less those that the totals predict. Their bias and spread depend on that
# prediction, in a way that is learnt from cells with a like one.
count_residuals <- function(cells, index, mode, runtime) {
  counts <- unfold(dense_cells(original_slices(cells, index, runtime), runtime), mode)
  counts <- pmax(counts / max(counts, 1e-300, na.rm = TRUE), 0)
  shares <- colMeans(counts, na.rm = TRUE) / mean(counts, na.rm = TRUE)
  expected <- sqrt(outer(rowMeans(counts, na.rm = TRUE), shares))
  used <- which(expected > 0 & !is.na(counts))
  residuals <- slopes <- array(NA_real_, dim(counts))
  if (length(used) > 0) {
    roots <- expected[used]
    bands <- min(ceiling(length(used) / 200), 30)
    breaks <- stats::quantile(roots[spread_positions(length(used), 5000)], 1:bands / bands)
    band <- renumber(findInterval(roots, 1.0001 * breaks[-bands]))
    excess <- sqrt(counts[used]) - roots
    excess <- excess - (cluster_means(excess, band) / cluster_means(roots, band))[band] * roots
    spread <- sqrt(cluster_means(excess^2, band))[band] + 1e-4 * roots
    residuals[used] <- excess / spread
    slopes[used] <- roots / spread
  }
  along <- function(means) replace(means, is.na(means), 0)
  list(
    cells = residuals, rows = along(rowMeans(slopes, na.rm = TRUE)),
    columns = along(colMeans(slopes, na.rm = TRUE))
  )
}

# The slices at `index` as they were before the transformation.
original_slices <- function(cells, index, runtime) {
  steps <- take_steps(cells$transformation, index)
  untransform(keep_slices(cells$x, index, runtime), steps, runtime)
}
