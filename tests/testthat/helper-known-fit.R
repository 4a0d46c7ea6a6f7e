# A fit with clusters chosen by the test, so that tables and plots have known contents.
known_fit <- function(x, clusters, ...) {
  modes <- mode_names(x)
  names(clusters) <- modes
  for (d in seq_along(modes)) names(clusters[[d]]) <- dimnames(x)[[d]]
  clusters <- lapply(clusters, `storage.mode<-`, "integer")
  blocks <- lapply(seq_along(modes), function(d) clusters[[d]][slice.index(x, d)])
  means <- unname(tapply(x, blocks, mean, na.rm = TRUE))
  path <- data.frame(
    gamma = c(0, 1, 10, 100), ebic = c(NA, 30, -20, 980), converged = TRUE, selected = 1:4 == 3
  )
  path[paste0("k_", modes)] <- lapply(clusters, function(z) c(length(z), length(z), max(z), 1))
  fit <- list(
    x = x, clusters = clusters, modes = seq_along(modes), means = replace(means, is.nan(means), NA),
    counts = unname(tapply(!is.na(x), blocks, sum)), partition = "convex", refine = FALSE,
    gamma = 10, criterion = "ebic", chosen_by = "criterion", at_edge = FALSE,
    convex = list(clusters = clusters, gap = 2e-7, converged = TRUE), path = path,
    trees = lapply(clusters, function(z) {
      if (length(z) > 1) hclust(dist(z + seq_along(z) / (9 * length(z))))[c("merge", "height")]
    }),
    coordinates = lapply(unname(clusters), function(z) cbind(z + seq_along(z) / (9 * length(z)))),
    weights = list(method = "adaptive"), loss = "squared", missing = "impute",
    n_missing = sum(is.na(x)), grid_given = FALSE, format_version = 2L
  )
  fit[...names()] <- list(...)
  migrate_fit(fit)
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
