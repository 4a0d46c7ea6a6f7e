# Graphs that follow a fixed rule: the paper's, uniform ones, chains and stars.

# The weights, unless they are the default ones, which are set once the clusters are chosen.
fixed_weights <- function(cells, settings, runtime) {
  method <- settings$weights
  if (!is.character(method)) {
    return(method)
  }
  if (method == "adaptive") {
    return(NULL)
  }
  x <- cells$x
  shape <- dim(x)
  each_mode <- function(work) for_modes(settings$modes, length(shape), settings$tie, work)
  if (method == "uniform") {
    check_graph_size(shape, (shape - 1) / 2, settings)
    graphs <- each_mode(function(d) complete_graph(shape[d]))
    return(new_weights(graphs, method, shape, mode_names(x)))
  }
  # Zero neighbours asks for the fewest that connect the graph.
  neighbours <- if (is.null(settings$neighbours)) 0 * shape else settings$neighbours
  check_graph_size(shape, pmin(neighbours, shape - 1), settings)
  rank <- if (is.null(settings$rank)) "score" else settings$rank
  coordinates <- weighing_coordinates(cells$filled, rank, runtime)
  geometry <- new_geometry(cells$noise, settings, length(shape))
  graphs <- each_mode(function(d) {
    points <- mode_points(coordinates, d, geometry)
    graph <- similarity_graph(points, neighbours[d], method, runtime)
    scale_graph(graph, paper_total(shape, d) / sum(graph$weight))
  })
  ranks <- if (!identical(rank, "none")) vapply(coordinates, ncol, 1L)
  new_weights(graphs, method, shape, mode_names(x), ranks, dimnames(x))
}

# What the weights of a mode add up to in the paper.
paper_total <- function(shape, mode) sqrt(shape[mode] / prod(shape))

weighing_coordinates <- function(x, rank, runtime) {
  if (!identical(rank, "none")) {
    return(slice_coordinates(x, rank, runtime))
  }
  lapply(seq_along(dim(x)), function(d) leading_scores(unfold(x, d), dim(x)[d], runtime))
}

# Refuses graphs with some `edges` a slice, before they are built.
check_graph_size <- function(shape, edges, settings) {
  edges <- sum((shape * edges)[settings$modes])
  check_size(8 * edges, "The graphs", fewer_edges)
  budget <- settings$control$memory
  if (130 * edges > max(budget, 8 * small_array)) {
    abort(
      "These {.arg weights} have {format_count(edges)} edges and need about
       {format_bytes(130 * edges)}, and the budget is {format_bytes(budget)}.",
      "Use fewer neighbours, or {.code control = coco_control(memory = {round_up(130 * edges)})}."
    )
  }
}

complete_graph <- function(slices) {
  later <- rev(seq_len(slices - 1))
  i <- rep(seq_len(slices - 1), later)
  data.frame(i = i, j = i + sequence(later), weight = rep(1 / slices, length(i)))
}

# Links consecutive `points`. A link is weak where the few slices on its two sides differ.
chain_graph <- function(points) {
  n <- nrow(points)
  i <- seq_len(n - 1)
  totals <- rbind(0, apply(points, 2, cumsum))
  side <- function(from, to) {
    (totals[to + 1, , drop = FALSE] - totals[from + 1, , drop = FALSE]) / (to - from)
  }
  squares <- rowSums((side(pmax(i - 2, 0), i) - side(i, pmin(i + 2, n)))^2)
  scale <- stats::median(squares) + 1e-6 * mean(squares) + 1e-300
  data.frame(i = i, j = i + 1L, weight = 1 / (1 + squares / scale)^2)
}

scale_graph <- function(graph, factor) {
  if (!is.null(graph)) graph$weight <- graph$weight * factor
  graph
}

# The graph between clusters, in which parallel edges add their weights.
contract_graph <- function(graph, labels) {
  if (!is.null(graph)) list2DF(cpp_contract_graph(graph, labels))
}

fewer_edges <- "Cluster fewer modes, or use fewer `neighbours` in `coco_weights()`."

node_degrees <- function(graph, nodes) {
  c(rowsum(c(graph$weight, graph$weight, numeric(nodes)), c(graph$i, graph$j, seq_len(nodes))))
}

similarity_graph <- function(points, neighbours, method, runtime) {
  list2DF(cpp_similarity_graph(points, neighbours, method, tuning, runtime))
}
