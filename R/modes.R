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
  precision <- if (!is.null(cells$noise$precision)) Map(`[`, cells$noise$precision, cells$firsts)
  found <- denoise(filled, runtime, precision, noise_freedom(cells$noise, dim(filled)))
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
