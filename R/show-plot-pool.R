# The values of a heatmap's tiles, from block means, so that the data need not be held as an array.

# For each mode, labels for the slices that share a tile, and NA for those that are not drawn. The
# labels of the two modes within a panel are given as `shown`.
tile_groups <- function(layout, shown) {
  groups <- replace(layout$groups, layout$shown, shown)
  for (i in seq_along(layout$across)) {
    mode <- layout$across[i]
    groups[[mode]][!groups[[mode]] %in% layout$panels[, i]] <- NA
  }
  Map(function(own, kept) replace(own, -kept, NA), groups, layout$index)
}

# The pixel of each of `n` slices, when those in `order` share a row of `pixels`.
slice_pixels <- function(n, order, pixels) {
  ceiling(match(seq_len(n), order) * as.double(pixels) / length(order))
}

# The mean of the "observed", "fitted" or "residual" `values` over `groups` of slices, as an array
# with one slice for each group that occurs, in rising order. Slices in group NA are left out.
# Means of weighted cells carry the sums of those weights.
# The columns of tables may be divided by their `units` first.
pool_slices <- function(fit, groups, values, units = NULL) {
  runtime <- quiet_runtime()
  parts <- Map(split_groups, groups, unname(fit$clusters))
  across <- 3 - fit_layout(fit)$mode
  if (!is.null(units)) parts[[across]] <- split_groups(groups[[across]], seq_along(units))
  field <- function(name) lapply(parts, `[[`, name)
  blocks <- lapply(block_means(fit$x, field("labels"), runtime), expand_blocks, field("drawn"))
  fitted <- expand_blocks(fit$means, Map(`[`, unname(fit$clusters), field("first")))
  means <- switch(values,
    observed = blocks$means,
    fitted = fitted,
    residual = blocks$means - fitted
  )
  if (!is.null(units)) means <- sweep(means, across, units[parts[[across]]$first], "/")
  weights <- if (values == "fitted") Reduce(outer, field("size")) else blocks$counts
  pooled <- block_means(with_weights(means, weights), field("group"), runtime)
  with_weights(pooled$means, if (is_weighted(fit$x) && values != "fitted") pooled$counts)
}

# Divides the groups of a mode into parts that each lie in one cluster, and so have one fitted
# value. `labels` gives every slice's part. The other fields describe the parts that are `drawn`.
split_groups <- function(groups, clusters) {
  keys <- groups + as.double(length(groups)) * clusters
  labels <- match(keys, unique(keys))
  first <- which(!duplicated(labels) & !is.na(groups))
  list(
    labels = labels, drawn = labels[first], size = tabulate(labels)[labels[first]] + 0,
    first = first, group = match(groups[first], sort(unique(groups)))
  )
}
