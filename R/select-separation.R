# One mode's candidate partitions, one for each number of clusters, and their separation scores.

# The judging graph has more neighbours than the tree's, so that the same chance gaps do not
# mislead it. Their number is capped to keep the cost linear. A cutter keeps its `points`.
new_cutter <- function(points, merge, unit, runtime) {
  neighbours <- max(min(round(sqrt(nrow(points))), 30), 2)
  graph <- cpp_similarity_graph(points, neighbours, "walk", runtime)
  structure(cpp_cutter_open(points, graph, merge, unit, runtime), points = points)
}

mode_cutter <- function(fit, mode, runtime) {
  new_cutter(judged_points(fit, mode), fit$trees[[mode]]$merge, fit_geometry(fit)$unit, runtime)
}

mode_cutters <- function(fit, runtime) {
  modes <- which(lengths(fit$trees) > 0)
  for_modes(modes, length(fit$trees), fit$tie, function(d) mode_cutter(fit, d, runtime))
}

judged_points <- function(fit, mode) stretch_axes(fit_points(fit, mode), fit_geometry(fit)$unit)

# Brings each principal axis of the points `like` to a power of its spread. In measurements the
# first axes are often a matter of size or level, and hide the groups on later ones, so the power is
# 1/2. Roots and `unit` length leave counts with the opposite fault, late axes of noise that weigh
# too much, so theirs is 3/2.
stretch_axes <- function(points, unit, like = points) {
  centre <- if (unit) numeric(ncol(like)) else colMeans(like)
  centred <- function(x) x - rep(centre, each = nrow(x))
  axes <- svd(centred(like), 0)
  factors <- ifelse(axes$d > 1e-7 * sqrt(sum(like^2)), axes$d^(if (unit) 0.5 else -0.5), 0)
  points <- centred(points) %*% (axes$v * rep(factors, each = nrow(axes$v)))
  if (unit) unit_rows(points) else points
}

best_cut <- function(cutter, k, runtime) cpp_best_cuts(cutter, k, runtime)[[1]]$labels

level_scores <- function(levels) vapply(levels, `[[`, numeric(1), "score")

# Element k has the `labels`, `score` and `explained` of the best partition into k clusters. Counts
# are tried to well beyond the best one, and at most `most`.
scan_levels <- function(cutter, most, runtime) {
  levels <- list()
  reach <- 12
  while (length(levels) < min(reach, most)) {
    levels <- c(levels, cpp_best_cuts(cutter, (length(levels) + 1):min(reach, most), runtime))
    reach <- 2 * best_count(levels) + 4
  }
  levels
}

# One cluster has nothing to separate, so it does not compete. A few strays beside one giant cluster
# are hardly more, and come last unless they hold a tenth of the variance.
best_count <- function(levels, most = length(levels)) {
  rivals <- utils::head(levels, most)[-1]
  only_strays <- vapply(rivals, function(level) {
    max(tabulate(level$labels)) > 0.95 * length(level$labels) && level$explained < 0.1
  }, TRUE)
  c(order(only_strays, -round(level_scores(rivals), 9)) + 1L, 1L)[1]
}

# Puts each of `partitions` in place of the level with its count, if it beats that level once
# `slack` is added to its score.
offer_levels <- function(levels, partitions, cutter, improve = FALSE, slack = 0) {
  for (labels in unique(partitions)) {
    k <- max(labels)
    if (k > length(levels)) next
    level <- cpp_separation(cutter, labels, improve)
    if (cpp_beats(level, levels[[k]], -slack)) levels[[k]] <- level
  }
  levels
}

# How much better `k` clusters separate the `points` than they do a normal cloud with the same
# principal variances. Long modes are thinned, and short ones get several clouds.
lead_over_cloud <- function(points, level, unit, runtime) {
  best <- function(points) {
    cutter <- new_cutter(points, NULL, unit, runtime)
    max(level_scores(cpp_best_cuts(cutter, min(max(level$labels), nrow(points)), runtime)))
  }
  score <- level$score
  if (nrow(points) > 500) {
    outwards <- order(rowSums(centre_columns(points)^2))
    kept <- outwards[spread_positions(nrow(points), 500)]
    points <- points[kept, , drop = FALSE]
    labels <- level$labels[kept]
    score <- cpp_separation(new_cutter(points, NULL, unit, runtime), renumber(labels), TRUE)
    score <- score$score
  }
  n <- nrow(points)
  axes <- svd(centre_columns(points), 0)
  clouds <- with_fixed_seed(replicate(min(ceiling(300 / n), 6), simplify = FALSE, {
    draws <- matrix(stats::rnorm(n * length(axes$d)), n)
    cloud <- draws * rep(axes$d / sqrt(n), each = n)
    if (unit) unit_rows(tcrossprod(cloud, axes$v) + rep(colMeans(points), each = n)) else cloud
  }))
  score - mean(vapply(clouds, best, numeric(1)))
}
