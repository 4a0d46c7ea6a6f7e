# From the convex solution and the trees to the partition that a fit reports.

choose_partition <- function(fit, data, k, refine, runtime) {
  labels <- unname(lapply(fit$convex$clusters, unname))
  fixed <- which(!is.na(k) & lengths(fit$trees) > 0)
  for (d in fixed) labels[[d]] <- cut_mode(fit, d, k[d], runtime)
  if (!refine) {
    return(labels)
  }
  evidence <- data$evidence
  if (fit$loss == "huber") evidence <- tame_within_blocks(fit, data, labels, runtime)
  refine_partition(fit, evidence, labels, fixed, runtime)
}

# A mode's structure may show only once the others are split, so the search also starts from
# cuts of all the trees at once.
refine_partition <- function(fit, evidence, labels, fixed, runtime) {
  movable <- which(lengths(fit$trees) > 0)
  if (length(movable) == 0 || standard_units(evidence)$constant) {
    return(labels)
  }
  runtime$tick("Refining the partition")
  free <- setdiff(movable, fixed)
  merges <- lapply(fit$trees, `[[`, "merge")
  starts <- lapply(c(2, 4, 8), function(clusters) {
    for (d in free) labels[[d]] <- cut_mode(fit, d, min(clusters, dim(fit$x)[d]), runtime)
    labels
  })
  freedom <- (seq_along(labels) %in% movable) + (seq_along(labels) %in% free)
  results <- lapply(unique(c(list(labels), starts)), function(start) {
    # Members settle first, or a poor cut would be merged away before it could improve.
    settled <- cpp_refine(evidence, start, merges, pmin(freedom, 1L), runtime)$labels
    cpp_refine(evidence, settled, merges, freedom, runtime)
  })
  results[[which.min(vapply(results, `[[`, numeric(1), "score"))]]$labels
}

cut_mode <- function(fit, mode, k, runtime) {
  graph <- fit$weights$graphs[[mode]]
  cpp_cut_tree(fit$coordinates[[mode]], graph, fit$trees[[mode]]$merge, k, runtime)
}
