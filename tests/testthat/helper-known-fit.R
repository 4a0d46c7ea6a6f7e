# A real fit with `clusters` chosen by the test, so that tables and plots have known contents. The
# other arguments are those of coco(). coco_select() keeps the labels of a mode that is asked for
# the count it has, and makes all else anew from them.
known_fit <- function(x, clusters, gamma = NULL, ...) {
  fit <- suppressMessages(suppressWarnings(coco(x, ...)))
  fit$clusters[fit$modes] <- lapply(clusters[fit$modes], as.integer)
  k <- vapply(fit$clusters[fit$modes], max, 1L)
  suppressWarnings(coco_select(fit, k, gamma, refine = TRUE))
}

# `fit` with another tree or other coordinates for its first mode, to test what is drawn from them.
with_tree <- function(fit, tree) {
  fit$stages$modes$trees[[1]] <- tree[c("merge", "height")]
  fit
}

with_points <- function(fit, points) {
  fit$stages$modes$coordinates[[1]] <- points
  fit
}

# Four genes in two interleaved clusters, three tissues and three days. One cell is missing.
gene_fit <- function(..., unit = 1) {
  labels <- list(gene = letters[1:4], tissue = c("lung", "skin", "gut"), day = c("d1", "d2", "d3"))
  x <- array(c(NA, 2:36) * unit, c(4, 3, 3), labels)
  known_fit(x, list(c(1, 2, 1, 2), c(1, 1, 2), c(1, 2, 2)), ...)
}

# Unnamed noise of any shape, with `k` clusters dealt in turn.
noise_fit <- function(shape, k, ...) {
  x <- array(sin(seq_len(prod(shape))), shape)
  known_fit(x, Map(function(n, k) rep_len(seq_len(k), n), shape, k), ...)
}

# The same with clusters that lie far apart in every mode.
clear_fit <- function(shape, k, ...) {
  clusters <- Map(function(n, k) rep_len(seq_len(k), n), shape, k)
  x <- expand_blocks(array(100 * seq_len(prod(k))^2, k), clusters) + sin(seq_len(prod(shape))^2)
  known_fit(x, clusters, ...)
}

# The data of a plot's layers of one geom, as drawn.
drawn <- function(plot, geom) {
  layers <- vapply(plot$layers, function(layer) inherits(layer$geom, geom), logical(1))
  ggplot2::ggplot_build(plot)$data[layers]
}

axis_labels <- function(plot, axis) {
  unlist(ggplot2::ggplot_build(plot)$layout$panel_params[[1]][[axis]]$get_labels())
}

# A heatmap with trees and bars has several layers of segments. These are the ones of one colour.
drawn_segments <- function(plot, colour) {
  Filter(function(layer) identical(unique(layer$colour), colour), drawn(plot, "GeomSegment"))
}

# The most merges between a leaf and the root.
tree_depth <- function(tree) {
  max(fold_tree(tree$merge, numeric(length(tree$order)), function(two) max(two) + 1))
}

format_1_fits <- function() {
  lapply(list.files(testthat::test_path("fixtures"), "^fit.*format-1", full.names = TRUE), readRDS)
}

fixture_fits <- function() {
  lapply(list.files(testthat::test_path("fixtures"), "^fit.*rds$", full.names = TRUE), readRDS)
}

# The row of coco_associate() for one variable that describes slices in these `clusters`.
associate <- function(values, clusters, ...) {
  fit <- known_fit(matrix(0, length(clusters), 2), list(clusters, 1:2), ...)
  coco_associate(fit, list(mode1 = data.frame(values)))
}

# Rates of `n` towns in 12 weeks, out of very unequal numbers of `trials`, with some never seen.
town_rates <- function(n = 60, seed = 1) {
  withr::local_seed(seed)
  labels <- list(town = paste0("t", seq_len(n)), week = paste0("w", 1:12))
  truth <- list(rep_len(1:3, n), rep(1:2, 6))
  chance <- matrix(c(0.1, 0.3, 0.6, 0.5, 0.1, 0.6), 3)[truth[[1]], truth[[2]]]
  trials <- array(floor(rlnorm(12 * n, 2.5, 1.5)), c(n, 12), labels)
  list(x = rbinom(12 * n, trials, chance) / trials, trials = trials, truth = truth)
}

# Two kinds of shop in turn, described by a column of every class.
shop_table <- function(n = 80, seed = 1) {
  withr::local_seed(seed)
  kind <- rep_len(1:2, n)
  mostly <- function(values) values[ifelse(runif(n) < 0.95, kind, 3 - kind)]
  data.frame(
    area = 100 * kind + rnorm(n, 0, 15), site = factor(mostly(c("mall", "street"))),
    owner = ifelse(kind == 1, "chain", sample(c("family", "trust"), n, TRUE)),
    parking = mostly(c(TRUE, FALSE)),
    price = ordered(2 * kind - rbinom(n, 1, 0.5), 1:4, c("low", "fair", "high", "top")),
    opened = as.Date("2000-01-01") + round(3000 * kind + rnorm(n, 0, 500))
  )
}

# Four groups of mice. The genes tell one pair of groups from the other, and the fats split each.
mouse_tables <- function(n = 48, seed = 1) {
  withr::local_seed(seed)
  group <- rep_len(1:4, n)
  table <- function(side, width, prefix) {
    cells <- outer(side - 0.5, rep_len(c(4, -4), width)) + rnorm(n * width)
    `dimnames<-`(cells, list(paste0("m", seq_len(n)), paste0(prefix, seq_len(width))))
  }
  list(genes = table(group > 2, 60, "g"), fats = table(group %% 2, 8, "f") / 100)
}
