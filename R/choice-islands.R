# Islands: parts of a mode's graph that hardly a slice links to the rest. The score of a level
# measures distances to centres, and likes clusters of one size. Islands correct it where that
# misleads: they keep a curved cluster whole, and a rare or a nested one apart.

# The `labels` of the nodes, the evidence of their `gaps`, and whether they are `curved`.
choose_level <- function(survey, runtime) {
  islands <- find_islands(survey)
  # The usual cuts pass over a minority, which may yet have the clearest gaps.
  counts <- utils::head(seq_len(nrow(survey$points))[-1], 3)
  levels <- c(survey$levels, survey_levels(survey, counts, runtime, tuning$minority_share))
  gaps <- max(level_field(levels, "gaps"), 0)
  curves <- Find(function(cut) are_curved(cut$labels, survey, runtime), islands)
  if (!is.null(curves)) {
    return(list(labels = curves$labels, gaps = max(gaps, curves$evidence), curved = TRUE))
  }
  labels <- best_level(levels)$labels
  for (members in if (length(islands) > 0) split(seq_along(labels), labels)) {
    parts <- renumber(islands[[1]]$labels[members])
    if (max(parts) == 1) next
    own <- survey_levels(survey_within(survey, members, runtime), list(parts), runtime)[[1]]
    if (own$gaps > 1) labels[members] <- max(labels) + parts
  }
  list(labels = renumber(labels), gaps = gaps, curved = FALSE)
}

# Islands fuse last. So they are the cuts of the tree, from the finest up, in which the weight that
# leaves each cluster is within the limit. The `evidence` of a cut says by what factor, up to 2.
find_islands <- function(survey) {
  cuts <- list()
  for (k in seq_len(min(nrow(survey$points) %/% 2, tuning$most_clusters))[-1]) {
    labels <- cpp_cut_tree(survey$tree$merge, k)
    leaving <- max(node_degrees(contract_graph(survey$neighbours, labels), k))
    if (leaving >= tuning$island_weight) break
    cuts <- c(list(list(labels = labels, evidence = min(tuning$island_weight / leaving, 2))), cuts)
  }
  cuts
}

# Do some islands wind round each other, while none has gaps within it?
are_curved <- function(islands, survey, runtime) {
  members <- split(seq_along(islands), islands)
  if (min(lengths(members)) < tuning$fewest_slices) {
    return(FALSE)
  }
  centres <- cluster_means(survey$points, islands)
  overlaps <- utils::combn(length(members), 2, function(pair) {
    along <- lapply(members[pair], function(own) {
      survey$points[own, , drop = FALSE] %*% (centres[pair[2], ] - centres[pair[1], ])
    })
    min(mean(along[[1]] > min(along[[2]])), mean(along[[2]] < max(along[[1]])))
  })
  has_own_gaps <- function(own) has_gaps(survey_within(survey, own, runtime)$levels)
  max(overlaps) > tuning$winding && is.null(Find(has_own_gaps, members))
}
