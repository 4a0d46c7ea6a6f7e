# From a complete array to each mode's graph and tree.

# The `weights`, and each mode's `coordinates` and tree, from the complete array `x`.
survey_modes <- function(x, weights, modes, runtime) {
  survey <- list(weights = weights)
  if (is.character(weights)) survey <- build_weights(x, weights, modes, runtime = runtime)
  if (is.null(survey$coordinates)) {
    rank <- survey$weights$rank
    if (survey$weights$method %in% c("user", "uniform")) rank <- "auto"
    if (is.null(rank)) rank <- "none"
    survey$coordinates <- slice_coordinates(x, rank, runtime)
  }
  if (is.null(survey$trees)) {
    survey$trees <- Map(scout_tree, survey$coordinates, survey$weights$graphs, list(runtime))
  }
  survey
}

# `x` is complete and standardised. Returns the `weights`, and the `coordinates` and `trees` if
# they came up on the way.
build_weights <- function(x, method, modes = seq_along(dim(x)), neighbours = NULL, rank = NULL,
                          runtime) {
  shape <- dim(x)
  if (is.null(neighbours)) neighbours <- default_neighbours(shape, method)
  check_solver_size(shape, (seq_along(shape) %in% modes) * shape * pmin(neighbours, shape - 1) / 2)
  graphs <- vector("list", length(shape))
  if (method == "uniform") {
    graphs[modes] <- lapply(shape[modes], complete_graph)
    return(list(weights = new_weights(graphs, method, shape, mode_names(x))))
  }

  if (is.null(rank)) rank <- if (method == "paper") "score" else "auto"
  coordinates <- slice_coordinates(x, rank, runtime)
  denoises <- !identical(rank, "none")
  graphs[modes] <- lapply(modes, function(d) {
    points <- if (denoises) coordinates[[d]] else unfold(x, d)
    graph <- list2DF(cpp_similarity_graph(points, neighbours[d], method == "adaptive", runtime))
    scale_graph(graph, sqrt(shape[d] / length(x)) / sum(graph$weight))
  })
  trees <- NULL
  if (method == "adaptive") {
    trees <- Map(scout_tree, coordinates, graphs, list(runtime))
    factors <- balance_modes(trees, flat_modes(coordinates, length(x)))
    graphs <- Map(scale_graph, graphs, factors)
    trees <- Map(scale_tree, trees, 1 / factors)
  }
  ranks <- if (denoises) vapply(coordinates, ncol, integer(1))
  weights <- new_weights(graphs, method, shape, mode_names(x), ranks)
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
