# The partition that a fit reports, from the convex solution, the choice per mode and `k`.

choose_partition <- function(fit, data, runtime) {
  labels <- unname(lapply(fit$convex$clusters, unname))
  with_tree <- which(lengths(fit$trees) > 0)
  if (isTRUE(fit$refine)) labels[with_tree] <- lapply(fit$choice[with_tree], `[[`, "labels")
  fixed <- intersect(which(!is.na(fit$k)), with_tree)
  tie <- intersect(fit$tie, fixed)
  cuts <- for_modes(fixed, length(labels), tie, function(d) cut_mode(fit, d, fit$k[[d]], runtime))
  labels[fixed] <- cuts[fixed]
  if (!identical(fit$refine, "blocks")) {
    return(labels)
  }

  free <- setdiff(with_tree, fixed)
  cutters <- for_modes(free, length(labels), NULL, function(d) mode_cutter(fit, d, runtime))
  evidence <- block_evidence(fit, data, labels, runtime)
  # Moving the members of tied modes apart would change their count.
  members <- setdiff(with_tree, tie)
  tie_labels(search_blocks(fit, evidence, labels, members, cutters, runtime), fit$tie)
}

# The mode's present partition if it has `k` clusters, and otherwise the best candidate that has.
# The user's own graph says which slices may join, so a plain cut follows it.
cut_mode <- function(fit, mode, k, runtime) {
  follows_graph <- fit$weights$method == "user" && fit$partition == "cut"
  known <- c(list(unname(fit$clusters[[mode]])), if (!follows_graph) fit$choice[[mode]]$partitions)
  same <- Find(function(labels) length(labels) > 0 && max(labels) == k, known)
  if (!is.null(same)) {
    return(same)
  }
  best_cut((if (follows_graph) graph_cutter else mode_cutter)(fit, mode, runtime), k, runtime)
}

# Faint edges between consecutive slices keep the graph connected.
graph_cutter <- function(fit, mode, runtime) {
  graph <- fit$weights$graphs[[mode]]
  graph$weight <- graph$weight / max(graph$weight, 0)
  later <- seq_len(dim(fit$x)[mode])[-1]
  graph <- rbind(graph, data.frame(i = later - 1L, j = later, weight = 1e-6))
  cpp_cutter_open(judged_points(fit, mode), graph, fit$trees[[mode]]$merge, FALSE, runtime)
}

mode_structures <- function(fit) {
  kind <- function(d) c(fit$choice[[d]]$structure, NA_character_)[1]
  stats::setNames(vapply(seq_along(fit$clusters), kind, ""), names(fit$clusters))
}
