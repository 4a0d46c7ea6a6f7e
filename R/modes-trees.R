# The convex path of one mode alone, and its tree.

# Per level, the `labels` and the `first` and `last` gamma at which the path had them. A row of
# `points` stands for `sizes` slices. The path ends at `fewest` clusters.
fusion_levels <- function(points, graph, runtime, sizes = rep(1, nrow(points)), fewest = 1) {
  points <- centre_columns(points)
  spread <- standard_units(points)$scale
  levels <- cpp_fusion_levels(points / spread, sizes, graph, fewest, tuning, runtime)
  list(labels = levels$labels, first = spread * levels$first, last = spread * levels$last)
}

# The `merge` and `height` of an hclust object. Heights are the gammas at which clusters fuse.
convex_tree <- function(points, graph, runtime) {
  if (nrow(points) == 1) {
    return(list(merge = matrix(0L, 0, 2), height = numeric()))
  }
  levels <- fusion_levels(points, graph, runtime)
  # What no edge connects is joined above the last fusion.
  heights <- c(levels$first, if (max(levels$first) > 0) 2 * max(levels$first) else 1)
  tree <- cpp_build_tree(points, graph, c(levels$labels, list(rep(1L, nrow(points)))), runtime)
  list(merge = tree$merge, height = heights[tree$level])
}

# The tree of a survey with every slice as a leaf. Slices join their node at height 0.
whole_tree <- function(survey, copy_of) {
  if (is.null(survey)) {
    return(NULL)
  }
  node <- node_of(survey)[copy_of]
  roots <- match(survey$nodes, copy_of)
  others <- setdiff(order(node), roots)
  is_first <- !duplicated(node[others])
  below <- cbind(-others, ifelse(is_first, -roots[node[others]], seq_along(others) - 1L))
  tops <- replace(-roots, node[others], seq_along(others))
  above <- survey$tree$merge
  above[] <- ifelse(above < 0, tops[pmin(abs(above), length(tops))], above + length(others))
  list(merge = rbind(below, above), height = c(numeric(length(others)), survey$tree$height))
}

scale_tree <- function(tree, factor) {
  if (!is.null(tree)) tree$height <- tree$height * factor
  tree
}
