# How well the clusters match known groups.

# Adjusted Rand indices in the labelled `mode` of a set: of the default call, of the better of its
# two levels, of its certified partition, and when told the number of groups.
score_set <- function(set, mode = names(set$labels)[1]) {
  truth <- set$labels[[mode]]
  known <- !is.na(truth)
  score <- function(clusters) adjusted_rand(unname(clusters[[mode]])[known], unname(truth)[known])
  fit <- fit_real(set)
  told <- coco_select(fit, k = stats::setNames(length(unique(truth[known])), mode))
  c(
    untold = score(fit$clusters), two = max(score(fit$clusters), score(coco_clusters(fit, 2))),
    convex = score(fit$convex$clusters), told = score(told$clusters),
    agree = adjusted_rand(fit$convex$clusters[[mode]], fit$clusters[[mode]])
  )
}

# The peers see 20 principal components of the slices, and counts as logarithms of their shares.
score_peers <- function(set, mode = names(set$labels)[1]) {
  slices <- cvxcoclust:::unfold(set$x, match(mode, names(dimnames(set$x))))
  if (identical(set$transform, "counts")) {
    totals <- pmax(rowSums(slices, na.rm = TRUE), 1)
    slices <- log1p(slices / totals * stats::median(totals))
  }
  slices <- scale(slices, scale = FALSE)
  points <- stats::prcomp(replace(slices, is.na(slices), 0), rank. = 20)$x
  truth <- unname(set$labels[[mode]])
  k <- length(unique(truth))
  set.seed(1)
  # Mclust() looks for its helpers on the search path.
  suppressMessages(library(mclust))
  mixture <- mclust::Mclust(points[, seq_len(min(ncol(points), 10))], verbose = FALSE)
  found <- list(
    Louvain = louvain_on_shared_neighbours(points),
    mclust = mixture$classification,
    `Ward, told` = stats::cutree(stats::hclust(stats::dist(points), "ward.D2"), k),
    `k-means, told` = stats::kmeans(points, k, 100, nstart = 20)$cluster
  )
  vapply(found, function(labels) adjusted_rand(as.vector(labels), truth), 1)
}

# Edges weigh the Jaccard index of two sets of 20 neighbours, as is usual for single cells.
louvain_on_shared_neighbours <- function(points) {
  near <- 1 * (apply(as.matrix(stats::dist(points)), 2, rank, ties.method = "first") <= 20)
  shared <- crossprod(near)
  jaccard <- shared / (40 - shared)
  jaccard[jaccard < 1 / 15] <- 0
  graph <- igraph::graph_from_adjacency_matrix(jaccard, "undirected", TRUE, diag = FALSE)
  igraph::cluster_louvain(graph, resolution = 0.8)$membership
}

bench_unseen <- function() {
  if (has_peer("igraph") && has_peer("mclust")) {
    runs <- t(sapply(unseen_sets(), function(set) c(score_set(set), score_peers(set))))
    print(round(rbind(runs, mean = colMeans(runs)), 2))
  }
}

# Every labelled mode in a folder. A fifth of its slices are also held out, and predicted.
bench_accuracy <- function(folder) {
  sets <- real_arrays(folder)
  runs <- do.call(rbind, Map(function(set, name) {
    modes <- intersect(names(set$labels), names(dimnames(set$x)))
    scores <- lapply(modes, function(mode) c(score_set(set, mode), held_out_scores(set, mode)))
    do.call(rbind, stats::setNames(scores, sprintf("%s: %s", name, modes)))
  }, sets, names(sets)))
  print(round(rbind(runs, mean = colMeans(runs)), 3))
}

held_out_scores <- function(set, mode) {
  truth <- unname(set$labels[[mode]])
  held <- seq(3, length(truth), by = 5)
  part <- function(slices) {
    index <- stats::setNames(lapply(dim(set$x), seq_len), names(dimnames(set$x)))
    cvxcoclust:::take_slices(set$x, unname(replace(index, mode, list(slices))))
  }
  score <- function(found, truth) {
    known <- !is.na(found) & !is.na(truth)
    adjusted_rand(unname(found)[known], truth[known])
  }
  fit <- fit_real(replace(set, "x", list(part(seq_along(truth)[-held]))))
  c(
    fitted = score(coco_clusters(fit)[[mode]], truth[-held]),
    predicted = score(predict(fit, part(held), mode), truth[held])
  )
}

# Do wrong labels get lower values than right ones? The area under the ROC curve pools all draws.
bench_stability <- function() {
  report(t(vapply(c(`sigma 3` = 3, `sigma 4` = 4, `sigma 5` = 5), function(sigma) {
    runs <- over_draws(function(seed) {
      problem <- planted(list(c(25, 20, 15), c(15, 15), c(10, 10)), sigma, seed)
      fit <- timed(function() coco(problem$x, k = c(3, 2, 2)), 1)
      stability <- timed(function() coco_stability(fit$value, 10), 1)
      right <- unlist(Map(function(found, truth) {
        truth == stats::ave(truth, found, FUN = function(own) which.max(tabulate(own)))
      }, coco_clusters(fit$value), problem$clusters))
      cbind(right, tidy(stability$value)$stability, stability$seconds / fit$seconds)
    })
    right <- runs[, 1] == 1
    area <- (mean(rank(runs[, 2])[right]) - (sum(right) + 1) / 2) / sum(!right)
    c(wrong = mean(!right), area = area, `10 replicates, in fits` = stats::median(runs[, 3]))
  }, numeric(3))))
  report_draws(over_draws(function(seed) {
    noise <- coco(planted(list(60, 30, 20), 1, seed)$x, k = c(3, 2, 2))
    c(`stability on noise` = mean(tidy(coco_stability(noise, 10))$stability))
  }))
}
