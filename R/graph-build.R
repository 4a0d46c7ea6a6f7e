# From a complete array to each mode's graph and tree.

# The `weights`, and each mode's `coordinates` and tree, from the complete array `x`.
survey_modes <- function(x, weights, modes, geometry, runtime) {
  survey <- list(weights = weights)
  if (is.character(weights)) survey <- build_weights(x, weights, modes, geometry, runtime)
  if (is.null(survey$coordinates)) {
    rank <- survey$weights$rank
    if (survey$weights$method %in% c("user", "uniform")) rank <- "auto"
    if (is.null(rank)) rank <- "none"
    survey$coordinates <- slice_coordinates(x, rank, runtime)
  }
  if (is.null(survey$trees)) {
    points <- all_points(survey$coordinates, geometry)
    graphs <- survey$weights$graphs
    survey$trees <- scout_trees(survey$coordinates, points, graphs, geometry, runtime)
  }
  survey
}

# `x` is complete and standardised. Returns the `weights`, and the `coordinates` and `trees` if
# they came up on the way.
build_weights <- function(x, method, modes, geometry, runtime, neighbours = NULL, rank = NULL) {
  shape <- dim(x)
  if (is.null(neighbours)) neighbours <- default_neighbours(shape, method)
  each_mode <- function(work) for_modes(modes, length(shape), geometry$tie, work)
  if (method == "uniform") {
    check_solver_size(shape, (seq_along(shape) %in% modes) * shape * (shape - 1) / 2)
    graphs <- each_mode(function(d) complete_graph(shape[d]))
    return(list(weights = new_weights(graphs, method, shape, mode_names(x))))
  }

  check_size(sum((shape * pmin(neighbours, shape - 1))[modes]) * 8, "The graphs", fewer_edges)
  if (is.null(rank)) rank <- if (method == "paper") "score" else "auto"
  coordinates <- slice_coordinates(x, rank, runtime)
  denoises <- !identical(rank, "none") || is_lazy(x)
  points <- all_points(coordinates, geometry)
  raw_points <- function(d) {
    roles <- c(d, geometry$tie)
    mode_points(replace(coordinates, roles, lapply(roles, unfold, x = x)), d, geometry)
  }
  graphs <- each_mode(function(d) {
    own <- if (denoises) points[[d]] else raw_points(d)
    graph <- list2DF(cpp_similarity_graph(own, neighbours[d], method, runtime))
    scale_graph(graph, sqrt(shape[d] / cell_count(x)) / sum(graph$weight))
  })
  trees <- NULL
  if (method == "adaptive") {
    trees <- scout_trees(coordinates, points, graphs, geometry, runtime)
    flat <- flat_modes(coordinates, cell_count(x))
    flat[geometry$tie] <- all(flat[geometry$tie])
    factors <- balance_modes(trees, flat)
    graphs <- Map(scale_graph, graphs, factors)
    trees <- Map(scale_tree, trees, 1 / factors)
  }
  ranks <- if (denoises) vapply(coordinates, ncol, integer(1))
  weights <- new_weights(graphs, method, shape, mode_names(x), ranks, dimnames(x))
  list(weights = weights, coordinates = coordinates, trees = trees)
}

# In a short mode, five neighbours would reach into other clusters. Zero asks for the fewest
# that connect the graph.
default_neighbours <- function(shape, method) {
  switch(method,
    adaptive = pmin(pmax(shape %/% 4, 2), 5),
    paper = 0 * shape,
    uniform = shape - 1
  )
}

complete_graph <- function(slices) {
  later <- rev(seq_len(slices - 1))
  i <- rep(seq_len(slices - 1), later)
  data.frame(i = i, j = i + sequence(later), weight = rep(1 / slices, length(i)))
}

scale_graph <- function(graph, factor) {
  if (!is.null(graph)) graph$weight <- graph$weight * factor
  graph
}
