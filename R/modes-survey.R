# The survey of one mode: its graph, its tree and the levels of that tree.

# The `view` of those rows, the `nodes`, that make the graph, with its axes stretched, and:
# * `nearest`: for every row its nearest nodes, as a column. NULL if all rows are nodes.
# * `neighbours`: the graph of the nodes, by which partitions are scored.
# * `graph`: the one whose convex path gives the `tree`. It is the same unless one is given.
# * `levels`: from scan_levels().
new_survey <- function(view, runtime, graph = NULL, count = NULL) {
  nodes <- pick_nodes(view, if (is.null(graph)) tuning$most_nodes else Inf, runtime)
  link <- function(count) {
    survey <- grow_tree(nodes, runtime, graph, count)
    c(survey, list(levels = scan_levels(survey, runtime)))
  }
  survey <- link(count)
  size <- length(survey$nodes) / max(best_level(survey$levels)$labels)
  is_crowded <- is.null(count) && has_gaps(survey$levels) && size < neighbour_count(nodes) &&
    !are_winding(find_islands(survey)$labels, survey$points)
  if (is_crowded) link(neighbour_count(nodes, size)) else survey
}

# Neighbours that outnumber the slices of a cluster, of some `size`, must reach into others.
neighbour_count <- function(nodes, size = Inf) {
  usual <- max(min(round(sqrt(nrow(nodes$points))), tuning$most_neighbours), 2)
  min(usual, max(round(size / 2), tuning$fewest_neighbours))
}

grow_tree <- function(nodes, runtime, graph = NULL, count = NULL) {
  count <- c(count, neighbour_count(nodes))[1]
  neighbours <- similarity_graph(nodes$points, count, "adaptive", runtime)
  if (is.null(graph)) graph <- neighbours
  tree <- convex_tree(nodes$points, graph, runtime)
  c(nodes, list(neighbours = neighbours, graph = graph, tree = tree))
}

# About `most` rows, evenly spread. To them come the rows that lie far from all of those, so that
# a rare group is not lost in a long mode.
pick_nodes <- function(view, most, runtime) {
  stretch <- function(points) stretch_axes(points, view$unit, view$power, view$points)
  points <- stretch(view$points)
  # Slices that are placed alike but for rounding are placed exactly alike.
  place <- group_near_rows(points)
  points <- points[match(place, place), , drop = FALSE]
  view[c("points", "smeared")] <- list(points, stretch(view$smeared))
  nodes <- spread_positions(nrow(points), most)
  if (length(nodes) == nrow(points)) {
    return(c(view, list(nodes = nodes, nearest = NULL)))
  }
  find <- function() {
    cpp_nearest(t(points[nodes, , drop = FALSE]), t(points), tuning$voters, runtime)
  }
  nearest <- find()
  reach <- sqrt(rowSums((points - points[nodes[nearest[tuning$voters, ]], , drop = FALSE])^2))
  far <- setdiff(which(reach > tuning$far_reach * stats::quantile(reach, 0.99)), nodes)
  if (length(far) > 0) {
    nodes <- sort(c(nodes, far[spread_positions(length(far), most %/% 10)]))
    nearest <- find()
  }
  nearest[, nodes] <- rep(seq_along(nodes), each = tuning$voters)
  c(take_view(view, nodes), list(nodes = nodes, nearest = nearest))
}

# The view of some `points` that are compared as they are.
plain_view <- function(points) {
  list(points = points, smeared = points, owners = seq_len(nrow(points)), unit = FALSE, power = 1)
}

# The survey of some of the nodes, as if they were a whole mode.
survey_within <- function(survey, nodes, runtime) {
  new_survey(replace(take_view(survey, nodes), "power", 1), runtime)
}

# Every row's node.
node_of <- function(survey) {
  if (is.null(survey$nearest)) seq_along(survey$nodes) else survey$nearest[1, ]
}

# From the `labels` of the nodes, those of every row.
spread_labels <- function(labels, survey) {
  if (is.null(survey$nearest)) labels else renumber(vote(labels, survey$nearest))
}
