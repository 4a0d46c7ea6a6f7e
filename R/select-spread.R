# Whether a mode's blocks are real, or thin cuts of clusters whose slices differ among themselves.

# Cutting a gradient into thin enough pieces also leaves only noise. So the blocks of `mode` are
# compared with their own merges, as normal mixtures whose clusters may have a spread beyond the
# noise. Returns the `labels` with the best BIC, and whether they need that `spread`.
merge_spread_blocks <- function(evidence, labels, mode, runtime) {
  slices <- slice_summaries(evidence, labels, mode, runtime)
  model_of <- function(labels) cpp_spread_model(slices$points, labels, slices$cost)
  best <- model <- model_of(labels[[mode]])
  while (max(model$labels) > 1) {
    merges <- lapply(nearest_merges(slices$points, model$labels), model_of)
    model <- merges[[which.min(vapply(merges, `[[`, numeric(1), "bic"))]]
    for (round in 1:5) {
      moved <- model_of(model$likeliest)
      if (moved$bic >= model$bic) break
      model <- moved
    }
    if (model$bic < best$bic) best <- model
    # Each further merge of clusters that lie well apart only loses more.
    if (model$bic > best$bic + 3 * slices$cost) break
  }
  best[c("labels", "spread")]
}

# The partitions after each of the few merges of least Ward cost.
nearest_merges <- function(points, labels, most = 6) {
  sizes <- tabulate(labels)
  distances <- as.matrix(stats::dist(rowsum(points, labels) / sizes))
  costs <- distances^2 / outer(1 / sizes, 1 / sizes, "+")
  pairs <- which(upper.tri(costs), arr.ind = TRUE)
  lapply(utils::head(order(costs[pairs]), most), function(pair) {
    replace(labels, labels == pairs[pair, 1], pairs[pair, 2])
  })
}

# Each slice's means over the other modes' blocks, in units of their noise and in the directions in
# which the clusters differ. `cost` is what the BIC charges for one such vector of means.
slice_summaries <- function(evidence, labels, mode, runtime) {
  own <- labels[[mode]]
  blocks <- block_means(evidence, labels, runtime)
  slices <- block_means(evidence, replace(labels, mode, list(seq_along(own))), runtime)
  observed <- sum(blocks$counts)
  total <- observed * standard_units(evidence, runtime = runtime)$scale^2
  left <- max(total - sum(blocks$counts * blocks$means^2, na.rm = TRUE), 1e-12 * total)
  counts <- unfold(slices$counts, mode)
  means <- unfold(blocks$means, mode)
  residuals <- sqrt(counts) * (unfold(slices$means, mode) - means[own, , drop = FALSE])
  centres <- means * rep(sqrt(colMeans(counts)), each = nrow(means))
  centres[is.na(centres)] <- 0
  points <- centres[own, , drop = FALSE] + replace(residuals, counts == 0, 0)
  directions <- svd(centre_columns(centres), 0, max(min(dim(centres) - 1:0, 12), 1))$v
  list(points = points %*% directions / sqrt(left / observed), cost = ncol(means) * log(observed))
}
