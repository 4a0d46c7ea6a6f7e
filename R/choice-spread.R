# Whether a mode's blocks are real, or thin cuts of clusters whose slices differ among themselves.

# Cutting a gradient into thin enough pieces also leaves only noise. So the blocks of `mode` are
# compared with their own merges, as normal mixtures whose clusters may have a spread beyond the
# noise. Returns the `labels` with the best BIC, and whether they have a `spread` or are `plain`, or
# NULL if that is one cluster.
merge_spread_blocks <- function(evidence, labels, mode) {
  slices <- slice_summaries(evidence, labels, mode)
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
  if (max(best$labels) == 1) {
    return(NULL)
  }
  centres <- cluster_means(slices$points, best$labels)
  priors <- log(tabulate(best$labels)) - rowSums(centres^2) / 2
  scores <- tcrossprod(slices$points, centres) + rep(priors, each = length(best$labels))
  list(labels = best$labels, spread = best$spread, plain = !best$spread && is_plain(scores))
}

# The partitions after each of the few merges of least Ward cost.
nearest_merges <- function(points, labels, most = tuning$merges_tried) {
  sizes <- tabulate(labels)
  distances <- as.matrix(stats::dist(cluster_means(points, labels)))
  costs <- distances^2 / outer(1 / sizes, 1 / sizes, "+")
  pairs <- which(upper.tri(costs), arr.ind = TRUE)
  lapply(utils::head(order(costs[pairs]), most), function(pair) {
    replace(labels, labels == pairs[pair, 1], pairs[pair, 2])
  })
}

# Each slice's means over the other modes' blocks, in units of their noise and in the directions in
# which the clusters differ. `cost` is what the BIC charges for one such vector of means.
slice_summaries <- function(evidence, labels, mode) {
  own <- labels[[mode]]
  means_of <- function(labels) with_means(evidence$sums(labels))
  blocks <- means_of(labels)
  slices <- means_of(slices_apart(labels, mode))
  observed <- evidence$observed
  total <- evidence$squares
  left <- max(total - sum(blocks$counts * blocks$means^2, na.rm = TRUE), 1e-12 * total)
  counts <- unfold(slices$counts, mode)
  means <- unfold(blocks$means, mode)
  residuals <- sqrt(counts) * (unfold(slices$means, mode) - means[own, , drop = FALSE])
  centres <- means * rep(sqrt(colMeans(counts)), each = nrow(means))
  centres[is.na(centres)] <- 0
  points <- centres[own, , drop = FALSE] + replace(residuals, counts == 0, 0)
  directions <- svd(centre_columns(centres), 0, max(min(dim(centres) - 1:0, tuning$most_cuts), 1))$v
  list(points = points %*% directions / sqrt(left / observed), cost = ncol(means) * log(observed))
}
