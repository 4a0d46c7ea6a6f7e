# Islands: parts of a mode's graph that hardly a slice links to the rest.

# Every part that more than the limit of weight leaves joins its heaviest neighbour, until none is
# left (Boruvka's rounds). Returns the nodes' `labels`, and as `evidence` by what factor they are
# within the limit, up to 2.
find_islands <- function(survey) {
  labels <- seq_len(nrow(survey$points))
  graph <- survey$neighbours
  repeat {
    parts <- seq_len(max(labels))
    leaving <- node_degrees(graph, max(labels))
    if (max(leaving) < tuning$island_weight) break
    heaviest <- order(rep(graph$weight, 2))
    partner <- replace(parts, c(graph$i, graph$j)[heaviest], c(graph$j, graph$i)[heaviest])
    partner <- ifelse(leaving < tuning$island_weight, parts, partner)
    # Following the partners ends in a cycle, whose lowest member names the new part.
    lowest <- parts
    for (step in 0:log2(length(parts)) + 1) {
      lowest <- pmin(lowest, lowest[partner])
      partner <- partner[partner]
    }
    joined <- renumber(lowest[partner])
    labels <- joined[labels]
    graph <- contract_graph(graph, joined)
  }
  list(labels = labels, evidence = min(tuning$island_weight / max(leaving), 2))
}

# Are the `islands` long enough to judge, and do some of them wind round each other? Two that are
# round lie apart on the line between their centres.
are_winding <- function(islands, points) {
  members <- split(seq_along(islands), islands)
  if (length(members) < 2 || min(lengths(members)) < tuning$fewest_slices) {
    return(FALSE)
  }
  centres <- cluster_means(points, islands)
  overlaps <- utils::combn(length(members), 2, function(pair) {
    along <- lapply(members[pair], function(own) {
      points[own, , drop = FALSE] %*% (centres[pair[2], ] - centres[pair[1], ])
    })
    min(mean(along[[1]] > min(along[[2]])), mean(along[[2]] < max(along[[1]])))
  })
  max(overlaps) > tuning$winding
}
