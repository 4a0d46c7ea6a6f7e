# From the certified estimate to the clusters that are reported.

# Per mode, the `labels` and their `sources`:
# * "estimate": the estimate's clusters, with any strays joined to a neighbour;
# * "blocks": those, polished under the block model;
# * "cut" and "modules": a cut of the mode's own tree, on its coordinates or on its profiles;
# * "runs": the best runs of an ordered mode;
# * "search": the checkerbox that fits best;
# * "kept": as in the fit that coco_select() was given.
# A count that was asked for holds in any case.
report_labels <- function(stages, runtime) {
  request <- stages$request
  choice <- stages$choice
  labels <- unname(lapply(stages$convex$solution$clusters, unname))
  if (isTRUE(request$refine)) {
    return(refine_estimate(labels, stages, runtime))
  }
  told <- which(!is.na(request$k))
  missed <- told[cluster_counts(labels[told]) != request$k[told]]
  labels[missed] <- choice$labels[missed]
  if (isFALSE(request$refine)) {
    sources <- ifelse(seq_along(labels) %in% missed, cut_sources(stages), "estimate")
    return(list(labels = labels, sources = sources))
  }
  cells <- stages$cells
  labels <- best_checkerbox(cells, stages$modes, labels, choice, told, stages$settings, runtime)
  list(labels = labels, sources = "search")
}

cut_sources <- function(stages) {
  replace(rep("cut", length(stages$choice$labels)), stages$settings$ordered, "runs")
}

# A mode with groups or blocks gets the clusters of the `estimate`. Any other gets the chosen cut of
# its tree, as does one whose estimate has lost a cluster.
refine_estimate <- function(estimate, stages, runtime) {
  choice <- stages$choice
  cells <- stages$cells
  labels <- choice$labels
  found <- Filter(function(d) {
    length(core_clusters(estimate[[d]], labels[[d]])) == max(labels[[d]])
  }, which(choice$has_groups & !choice$is_kept))
  distinct <- Map(function(own, firsts) renumber(own[firsts]), labels, cells$firsts)
  chosen <- distinct
  distinct[found] <- lapply(found, function(d) {
    join_strays(estimate[[d]][cells$firsts[[d]]], chosen[[d]], stages$modes$surveys[[d]], runtime)
  })
  blocks <- Filter(function(d) isTRUE(choice$verdicts[[d]]$is_modelled), found)
  if (!identical(distinct[blocks], chosen[blocks])) {
    distinct <- polish_blocks(cells, distinct, blocks, stages$settings$tie, runtime)
  }
  labels[found] <- Map(`[`, distinct[found], cells$copy_of[found])
  sources <- ifelse(choice$is_kept, "kept", cut_sources(stages))
  sources[found] <- ifelse(found %in% blocks, "blocks", "estimate")
  list(labels = labels, sources = replace(sources, choice$follows, "modules"))
}

# Outlying slices fuse last, so the estimate has small clusters beside the `chosen` number of large
# ones. Their slices join a cluster that they are linked to.
join_strays <- function(estimate, chosen, survey, runtime) {
  labels <- match(estimate, core_clusters(estimate, chosen), 0L)
  strays <- labels == 0
  if (any(strays) && any(!strays[survey$nodes])) {
    start <- labels[survey$nodes]
    known <- unique(start[start > 0])
    joined <- survey_levels(survey, list(match(start, known, 0L)), runtime)[[1]]$labels
    heirs <- start[start > 0][match(joined, joined[start > 0])]
    labels[strays] <- heirs[node_of(survey)[strays]]
  }
  renumber(labels)
}
