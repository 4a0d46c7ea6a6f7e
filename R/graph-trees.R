# Scout paths: the solver run on one mode's denoised coordinates, with that mode's graph alone.
# They cost little and give the mode a whole tree.

# Points of unit length get the slices' typical length back, so that heights compare across modes.
scout_trees <- function(coordinates, points, graphs, geometry, runtime) {
  for_modes(seq_along(graphs), length(graphs), geometry$tie, function(d) {
    tree <- scout_tree(points[[d]], graphs[[d]], runtime)
    length <- sqrt(sum(coordinates[[d]]^2) / nrow(coordinates[[d]]))
    scale_tree(tree, if (geometry$unit && length > 0) length else 1)
  })
}

# The `merge` and `height` of an hclust object. Heights are the gammas at which clusters fuse.
scout_tree <- function(coordinates, graph, runtime) {
  if (is.null(graph) || nrow(coordinates) < 2) {
    return(NULL)
  }
  runtime$tick("Growing the trees")
  centred <- centre_columns(coordinates)
  units <- fit_preparation(centred, "squared", fill = FALSE, runtime)
  data <- prepare_data(centred, units, "mask", runtime)
  control <- coco_control(tol = 3e-4, max_iter = 5000, progress = FALSE)
  steps <- with_solver(data, list(graph, NULL), control, runtime, function(solver) {
    trace_path(solver, tree_plan(coordinates))
  })
  levels <- lapply(steps, function(step) step$labels[[1]])
  heights <- units$scale * step_gammas(steps)
  # What no edge connects is joined above the last fusion.
  levels <- c(levels, list(rep(1L, nrow(coordinates))))
  heights <- c(heights, if (max(heights) > 0) 2 * max(heights) else 1)
  tree <- cpp_build_tree(data$target, graph, levels, runtime)
  list(merge = tree$merge, height = heights[tree$level])
}

scale_tree <- function(tree, factor) {
  if (!is.null(tree)) tree$height <- tree$height * factor
  tree
}
