# The sentences of a printed fit.

partition_text <- function(fit) {
  given <- intersect(fit$modes, which(!is.na(fit$stages$request$k)))
  chosen <- setdiff(fit$modes, given)
  searched <- identical(fit$stages$request$refine, "blocks")
  how <- if (searched) {
    "the checkerbox that fits best, by a local search"
  } else if (!isTRUE(fit$stages$request$refine)) {
    "those of the convex estimate"
  } else if (any(fit$stages$choice$follows)) {
    paste("chosen from the data, led by", name_modes(fit, which(fit$lead)))
  } else {
    "chosen from the data, mode by mode"
  }
  cut <- paste0("as many as k asks for in ", name_modes(fit, given))
  lead <- if (length(given) == 0) {
    how
  } else if (length(chosen) == 0 && !searched) {
    cut
  } else {
    paste0(cut, "; otherwise ", how)
  }
  paste(c(lead, structure_text(fit, isTRUE(fit$stages$request$refine), given)), collapse = ". ")
}

# The modes that follow and have more than one module.
following_modes <- function(fit) {
  vapply(seq_along(fit$clusters), is_following, NA, fit = fit) & cluster_counts(fit$clusters) > 1
}

structure_words <- c(
  blocks = "The slices of %s form blocks, and differ within them only by noise",
  groups = "The slices of %s form groups with gaps between them",
  continuum = "The slices of %s differ without gaps, so their clusters are cuts of a continuum",
  unclear = "The slices of %s differ, but the tests cannot tell groups from a continuum",
  unrelated = "The slices of %s differ, but not between the leaders' clusters; see lead in ?coco",
  undecided = "The tests cannot tell whether the slices of %s differ",
  none = "The slices of %s differ only by noise"
)

# What was found describes the clusters only where it chose them. Elsewhere it can still warn.
structure_text <- function(fit, chose, given) {
  found <- replace(fit$structure, following_modes(fit), NA)
  differs <- function(d) max(fit$stages$choice$verdicts[[d]]$labels) > 1
  found[Filter(differs, which(found == "undecided"))] <- "unclear"
  lumped <- which(fit$stages$choice$follows & cluster_counts(fit$clusters) == 1)
  if (chose) found[Filter(differs, setdiff(lumped, given))] <- "unrelated"
  described <- (chose & !seq_along(found) %in% given) | !found %in% c("blocks", "groups")
  kinds <- intersect(names(structure_words), found[described])
  vapply(kinds, function(kind) {
    sprintf(structure_words[[kind]], name_modes(fit, which(described & found %in% kind)))
  }, "")
}

sentences <- function(...) if (length(c(...)) > 0) paste(c(...), collapse = ". ")

modules_text <- function(fit) {
  follow <- which(following_modes(fit))
  sentences(
    if (length(follow) > 0) {
      sprintf(
        "slices of %s that differ in the same way between the clusters of %s",
        name_modes(fit, follow), name_modes(fit, which(fit$lead))
      )
    },
    vapply(which(!is.na(fit$background)), function(d) {
      size <- sum(fit$clusters[[d]] == fit$background[[d]])
      sprintf(
        "Cluster %d of %s is the background: %s that %s not differ between the leaders' clusters",
        fit$background[[d]], name_modes(fit, d), count_of(size, "slice"),
        if (size == 1) "does" else "do"
      )
    }, "")
  )
}

finer_text <- function(fit) {
  counts <- cluster_counts(coco_clusters(fit, 2))
  finer <- which(counts > cluster_counts(fit$clusters))
  if (length(finer) > 0) {
    parts <- paste(counts[finer], "clusters of", shorten(names(fit$clusters), 24)[finer])
    paste("some clusters divide, to make", and_list(parts), "in coco_clusters(fit, level = 2)")
  }
}

# Each run of an ordered mode, named by its ends.
run_names <- function(fit, mode) {
  vapply(split(slice_labels(fit, mode), fit$clusters[[mode]]), function(run) {
    paste(unique(run[c(1, length(run))]), collapse = " to ")
  }, "", USE.NAMES = FALSE)
}

has_runs <- function(fit, mode) mode %in% fit$ordered && !is.unsorted(fit$clusters[[mode]])

runs_text <- function(fit) {
  modes <- Filter(function(d) has_runs(fit, d) && max(fit$clusters[[d]]) > 1, fit$ordered)
  sentences(vapply(modes, function(d) {
    paste0(name_modes(fit, d), ": ", format_some(run_names(fit, d), 12))
  }, ""))
}

data_text <- function(fit) {
  reversed <- vapply(fit$flip, function(d) {
    paste(count_of(sum(fit$signs[[d]] < 0), "slice"), "of", name_modes(fit, d), "reversed")
  }, "")
  parts <- c(
    if (fit$transform == "counts") "transformed as counts",
    if (length(fit$adjust) > 0) {
      paste("adjusted for", format_some(unlist(lapply(fit$adjust, names))))
    },
    if (length(fit$center) > 0) paste("centred by", name_modes(fit, fit$center)),
    if (length(fit$scale) > 0) paste("scaled by", name_modes(fit, fit$scale)),
    reversed,
    if (length(fit$tie) > 0) paste(name_modes(fit, fit$tie), "are tied")
  )
  if (length(parts) > 0) paste(parts, collapse = "; ")
}

explained_text <- function(fit) {
  share <- variance_explained(fit)
  if (is.na(share)) {
    return("the data are constant")
  }
  paste0(
    format_percent(share), " of the variance explained by ",
    count_of(length(fit$means), "co-cluster"),
    if (fit$stages$settings$loss == "huber") {
      paste0(", outliers included; Huber loss with threshold ", format(fit$threshold, digits = 3))
    }
  )
}

missing_text <- function(fit) {
  if (fit$n_missing == 0) {
    return(NULL)
  }
  cells <- fit$stages$cells
  rank <- cells$preparation$model$rank
  paste0(
    count_of(fit$n_missing, "cell"), " (", format_percent(fit$n_missing / cell_count(fit$x)), "), ",
    if (cells$missing == "mask") "left out of the loss" else paste("imputed at rank", rank),
    "; means use observed cells"
  )
}

# Per mode, the slices that must move to turn the convex estimate's clusters into the fit's, once
# those that overlap most are paired.
moved_slices <- function(fit) {
  mapply(function(own, convex) {
    both <- meet_labels(own, convex)
    first <- match(order(-tabulate(both)), both)
    paired <- first[!duplicated(own[first]) & !duplicated(convex[first])]
    length(own) - sum(tabulate(both)[both[paired]])
  }, fit$clusters, fit$convex$clusters)
}

convex_text <- function(fit) {
  convex <- fit$stages$convex
  how <- switch(convex$chosen_by,
    user = "as given",
    levels = "with one penalty per mode",
    paste("chosen by", criterion_name(fit), "on a path of", count_of(nrow(convex$path), "step"))
  )
  moved <- moved_slices(fit)
  modes <- which(moved > 0)
  moves <- paste(
    format_count(moved[modes]), "of", format_count(dim(fit$x)[modes]), "slices of",
    shorten(names(fit$clusters), 24)[modes]
  )
  sentences(
    paste0(
      format_shape(cluster_counts(fit$convex$clusters)), " clusters at gamma = ",
      format(fit$gamma, digits = 4), ", ", how, "; ",
      sub("user", "your own", fit$weights$method), " weights"
    ),
    if (fit$stages$convex$at_edge) "It lies at the edge of the grid, so try a wider one",
    if (length(modes) > 0) {
      verb <- if (sum(moved) == 1) "was" else "were"
      paste(and_list(moves), verb, "moved after the convex solution, to give the clusters above")
    } else if (fit$partition != "convex") {
      "These are the clusters above: no slice was moved"
    }
  )
}

solver_text <- function(fit) {
  gap <- format(fit$convex$gap, digits = 2)
  differs <- any(moved_slices(fit) > 0)
  failed <- sum(!fit$stages$convex$path$converged)
  paste0(
    if (fit$convex$converged) {
      paste0(
        "converged; a relative duality gap of ", gap, " certifies the convex estimate",
        if (differs) ", before those moves"
      )
    } else {
      paste("DID NOT CONVERGE; the relative duality gap is", gap)
    },
    if (!is.null(fit$stages$convex$fine)) {
      paste(
        ". To fit the memory budget, the array was first contracted to",
        format_shape(cluster_counts(fit$stages$convex$fine)),
        "and the gap holds given those fusions"
      )
    },
    if (failed > 0) paste0(". ", count_of(failed, "step"), " of the path did not converge"),
    if (failed > 0 || !fit$convex$converged) ". Raise max_iter in coco_control()"
  )
}
