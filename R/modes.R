# The modes: each one's coordinates, graph and tree.

# * `coordinates` and `precision`: from denoise(), with a row for every slice.
# * `views` and `surveys`: from new_view() and new_survey(), of the distinct slices. NULL for a mode
#   that is not clustered or has one slice.
# * `trees`: the surveys' trees, grown to all slices.
# * `weights`: those that were given or follow a fixed rule, or NULL if they are yet to be set.
new_modes <- function(cells, settings, runtime) {
  shape <- dim(cells$x)
  filled <- cells$distinct$filled
  weights <- fixed_weights(cells, settings, runtime)
  found <- denoise(filled, cells$noise$kind == "measurements", runtime)
  if (is.null(weights) && !is.null(settings$rank) && !identical(settings$rank, "auto")) {
    found$coordinates <- weighing_coordinates(filled, settings$rank, runtime)
    found$gains <- lapply(found$coordinates, function(own) rep(1, ncol(own)))
  }
  geometry <- new_geometry(cells$noise, settings, length(shape))
  runtime$tick("Growing the trees")
  each_mode <- function(work) {
    for_modes(intersect(settings$modes, which(shape > 1)), length(shape), settings$tie, work)
  }
  views <- each_mode(function(d) new_view(found, cells, d, geometry, runtime))
  surveys <- each_mode(function(d) {
    # Stars hold what was found before, and would only find it again.
    is_starred <- isTRUE(weights$tuned$starred[d])
    graph <- if (!is_starred) contract_graph(weights$graphs[[d]], cells$copy_of[[d]])
    if (is.null(graph) && d %in% settings$ordered) graph <- chain_graph(views[[d]]$points)
    new_survey(views[[d]], runtime, graph, settings$neighbours[d])
  })
  trees <- lapply(Map(whole_tree, surveys, cells$copy_of), scale_tree, cells$preparation$scale)
  list(
    coordinates = Map(function(own, i) own[i, , drop = FALSE], found$coordinates, cells$copy_of),
    precision = Map(`[`, found$precision, cells$copy_of), views = views, surveys = surveys,
    trees = stats::setNames(trees, mode_names(cells$x)), weights = weights
  )
}

# The `view` of those rows, the `nodes`, that make the graph, with its axes stretched, and:
# * `nearest`: for every row its nearest nodes, as a column. NULL if all rows are nodes.
# * `neighbours`: the graph of the nodes, by which partitions are scored.
# * `graph`: the one whose convex path gives the `tree`. It is the same unless one is given.
# * `levels`: from scan_levels().
new_survey <- function(view, runtime, graph = NULL, count = NULL) {
  stretch <- function(points) stretch_axes(points, view$unit, view$power, view$points)
  points <- stretch(view$points)
  # Slices that are placed alike but for rounding are placed exactly alike.
  place <- group_near_rows(points)
  points <- points[match(place, place), , drop = FALSE]
  view[c("points", "smeared")] <- list(points, stretch(view$smeared))
  nodes <- spread_positions(nrow(points), if (is.null(graph)) tuning$most_nodes else Inf)
  nearest <- NULL
  if (length(nodes) < nrow(points)) {
    nearest <- cpp_nearest(t(points[nodes, , drop = FALSE]), t(points), tuning$voters, runtime)
    nearest[, nodes] <- rep(seq_along(nodes), each = tuning$voters)
    view <- take_view(view, nodes)
  }
  link <- function(count) {
    neighbours <- list2DF(cpp_similarity_graph(view$points, count, "adaptive", runtime))
    own <- if (is.null(graph)) neighbours else graph
    survey <- c(view, list(
      nodes = nodes, nearest = nearest, neighbours = neighbours, graph = own,
      tree = convex_tree(view$points, own, runtime)
    ))
    c(survey, list(levels = scan_levels(survey, runtime)))
  }
  usual <- max(min(round(sqrt(length(nodes))), tuning$most_neighbours), 2)
  survey <- link(c(count, usual)[1])
  # Neighbours that outnumber the slices of a cluster must reach into others.
  size <- length(nodes) / max(best_level(survey$levels)$labels)
  is_crowded <- is.null(count) && has_gaps(survey$levels) && size < usual
  if (is_crowded) link(max(round(size / 2), 3)) else survey
}

# Every row's node.
node_of <- function(survey) {
  if (is.null(survey$nearest)) seq_along(survey$nodes) else survey$nearest[1, ]
}

# From the `labels` of the nodes, those of every row.
spread_labels <- function(labels, survey) {
  if (is.null(survey$nearest)) labels else renumber(vote(labels, survey$nearest))
}
