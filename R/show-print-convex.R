# What a printed fit says of the convex estimate, and of how its clusters became the fit's.

source_words <- c(
  estimate = "those of the convex estimate",
  blocks = "those of the convex estimate, polished as blocks",
  cut = "a cut of the mode's own convex tree",
  runs = "the runs with the least sum of squares",
  modules = "a cut of the convex tree of the mode's profiles",
  search = "the checkerbox that fits best, by a local search",
  kept = "as in the earlier fit",
  earlier = "chosen beside the convex estimate, by an earlier version",
  `earlier modules` = "modules by k-means, from an earlier version"
)

partition_text <- function(fit) {
  request <- fit$stages$request
  given <- intersect(fit$modes, which(!is.na(request$k)))
  parted <- sort(intersect(fit$modes, which(cluster_counts(fit$clusters) > 1)))
  sources <- vapply(unique(fit$sources[parted]), function(source) {
    modes <- parted[fit$sources[parted] == source]
    where <- if (length(modes) < length(fit$modes)) paste0("in ", name_modes(fit, modes), ", ")
    paste0(where, source_words[[source]])
  }, "")
  sentences(
    if (length(parted) > 0) paste(sources, collapse = "; ") else "one in every mode",
    if (length(given) > 0) paste("They are as many as k asks for in", name_modes(fit, given)),
    structure_text(fit, isTRUE(request$refine), given)
  )
}

# Per mode, the slices that must move to turn the convex estimate's clusters into the fit's, once
# those that overlap most are paired.
moved_slices <- function(fit) {
  mapply(function(own, convex) {
    both <- meet_labels(own, convex)
    first <- members_by_size(both)
    paired <- first[!duplicated(own[first]) & !duplicated(convex[first])]
    length(own) - sum(tabulate(both)[both[paired]])
  }, fit$clusters, fit$convex$clusters)
}

# Slices have moved only where the clusters were made from the estimate. Elsewhere the two differ.
moves_text <- function(fit) {
  moved <- moved_slices(fit)
  if (all(moved == 0)) {
    return(if (fit$partition != "convex") "These are the clusters above")
  }
  say <- function(modes, what) {
    counts <- paste(
      format_count(moved), "of", format_count(dim(fit$x)), "slices of", shorten(names(moved), 24)
    )
    if (any(modes & moved > 0)) sprintf(what, and_list(counts[modes & moved > 0]))
  }
  c(
    say(fit$sources == "estimate", "As strays, %s then joined a neighbouring cluster"),
    say(fit$sources == "blocks", "Joining strays and polishing then moved %s"),
    say(!fit$sources %in% c("estimate", "blocks"), "The clusters above differ from these in %s")
  )
}

convex_text <- function(fit) {
  convex <- fit$stages$convex
  how <- switch(convex$chosen_by,
    user = "as given",
    levels = "with one penalty per mode",
    paste("chosen by", criterion_name(fit), "on a path of", count_of(nrow(convex$path), "step"))
  )
  sentences(
    paste0(
      format_shape(cluster_counts(fit$convex$clusters)), " clusters at gamma = ",
      format(fit$gamma, digits = 4), ", ", how, "; ",
      sub("user", "your own", fit$weights$method), " weights"
    ),
    if (convex$at_edge) "It lies at the edge of the grid, so try a wider one",
    moves_text(fit)
  )
}

solver_text <- function(fit) {
  convex <- fit$stages$convex
  gap <- format(fit$convex$gap, digits = 2)
  failed <- sum(!convex$path$converged)
  sentences(
    if (fit$convex$converged) {
      paste0(
        "converged; a relative duality gap of ", gap, " certifies the convex estimate",
        if (any(moved_slices(fit) > 0)) ", and not the slices that differ from it"
      )
    } else {
      paste("DID NOT CONVERGE; the relative duality gap is", gap)
    },
    if (!is.null(convex$fine)) {
      paste(
        "To fit the memory budget, the array was first contracted to",
        format_shape(cluster_counts(convex$fine)), "and the gap holds given those fusions"
      )
    },
    if (identical(fit$convex$scope, "tamed")) {
      "The gap is for the squared loss of the tamed cells, given the fusion of their groups"
    },
    if (failed > 0) paste(count_of(failed, "step"), "of the path did not converge"),
    if (failed > 0 || !fit$convex$converged) "Raise max_iter in coco_control()"
  )
}
