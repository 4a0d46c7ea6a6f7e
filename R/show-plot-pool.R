# The values of a heatmap's tiles, from block means, so that the data need not be held as an array.

# For each mode, every slice's tile: its pixel, its cluster of a mode that makes panels, or 1 for a
# fixed slice. NA where it is not drawn.
tile_groups <- function(fit, layout, orders, pixels) {
  groups <- lapply(unname(fit$clusters), unname)
  groups[layout$shown] <- Map(function(o, n) ceiling(order(o) * n / length(o)), orders, pixels)
  for (i in seq_along(layout$across)) {
    mode <- layout$across[i]
    groups[[mode]][!groups[[mode]] %in% layout$panels[, i]] <- NA
  }
  for (mode in which(!is.na(layout$fixed))) {
    groups[[mode]] <- match(seq_along(groups[[mode]]), layout$fixed[mode])
  }
  groups
}

# The mean of the "observed", "fitted" or "residual" `values` over `groups` of slices, as an array
# with one slice for each group that occurs, in rising order. Slices in group NA are left out.
pool_slices <- function(fit, groups, values) {
  runtime <- quiet_runtime()
  parts <- Map(split_groups, groups, unname(fit$clusters))
  field <- function(name) lapply(parts, `[[`, name)
  blocks <- lapply(block_means(fit$x, field("labels"), runtime), expand_blocks, field("drawn"))
  fitted <- expand_blocks(fit$means, field("cluster"))
  means <- switch(values,
    observed = blocks$means,
    fitted = fitted,
    residual = blocks$means - fitted
  )
  weights <- if (values == "fitted") Reduce(outer, field("size")) else blocks$counts
  weights[is.na(means)] <- NA
  pool <- function(x) block_means(x, field("group"), runtime)$means
  pool(means * weights) / pool(weights)
}

# Divides the groups of a mode into parts that each lie in one cluster, and so have one fitted
# value. `labels` gives every slice's part. The other fields describe the parts that are `drawn`.
split_groups <- function(groups, clusters) {
  keys <- groups + as.double(length(groups)) * clusters
  labels <- match(keys, unique(keys))
  first <- which(!duplicated(labels) & !is.na(groups))
  list(
    labels = labels, drawn = labels[first], size = tabulate(labels)[labels[first]] + 0,
    cluster = clusters[first], group = match(groups[first], sort(unique(groups)))
  )
}
