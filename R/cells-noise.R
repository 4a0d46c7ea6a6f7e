# The noise: all that later stages know of how measurements and counts differ.

# * `kind`: "measurements" or "counts".
# * `unit`: does only the direction of a slice count?
# * `fullness`: per mode, which slices say most. NULL if all say as much.
# Counts that were centred, scaled or adjusted have become measurements.
new_noise <- function(transformation) {
  kinds <- vapply(transformation, `[[`, "", "kind")
  is_counts <- identical(utils::tail(kinds, 1), "root")
  list(
    kind = if (is_counts) "counts" else "measurements", unit = "root" %in% kinds,
    fullness = if (is_counts) lapply(transformation[kinds == "total"], `[[`, "divisor")
  )
}

# The unfolded `cells` at `index`, such that noise has mean 0 once their multiples of `rows` and
# `columns` are taken out.
noise_residuals <- function(cells, index, mode, precision, runtime) {
  residuals <- if (cells$noise$kind == "counts") count_residuals else measured_residuals
  residuals(cells, index, mode, precision, runtime)
}

measured_residuals <- function(cells, index, mode, precision, runtime) {
  rows <- precision[index[[mode]]]
  slices <- unfold(dense_cells(take_slices(cells$evidence, index, runtime), runtime), mode)
  list(cells = slices * rows, rows = cbind(rows), columns = matrix(0, 0, 1))
}

# The roots of the counts less those that the totals predict. Their bias and spread depend on that
# prediction, in a way that is learnt from cells with a like one.
count_residuals <- function(cells, index, mode, precision, runtime) {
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
  along <- function(means) cbind(replace(means, is.na(means), 0))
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
