# The sentences of a printed fit.

and_list <- function(words) {
  if (length(words) > 4) words <- c(words[1:3], count_of(length(words) - 3, "more mode"))
  last <- length(words)
  paste(c(if (last > 1) toString(words[-last]), words[last]), collapse = " and ")
}

name_modes <- function(fit, modes) and_list(shorten(names(fit$clusters)[modes], 24))

partition_text <- function(fit) {
  given <- intersect(fit$modes, which(!is.na(fit$k)))
  chosen <- setdiff(fit$modes, given)
  # A fit of format 1 was always refined by the search for blocks.
  searched <- identical(fit$refine, "blocks") || (isTRUE(fit$refine) && is.null(fit$choice))
  how <- if (searched) {
    "the checkerbox that fits best, by a local search"
  } else if (isTRUE(fit$refine)) {
    "chosen from the data, mode by mode"
  } else {
    "those of the convex estimate"
  }
  cut <- paste0("as many as k asks for in ", name_modes(fit, given))
  lead <- if (length(given) == 0) {
    how
  } else if (length(chosen) == 0 && !searched) {
    cut
  } else {
    paste0(cut, "; otherwise ", how)
  }
  paste(c(lead, structure_text(fit, isTRUE(fit$refine), given)), collapse = ". ")
}

structure_words <- c(
  blocks = "The slices of %s form blocks, and differ within them only by noise",
  groups = "The slices of %s form groups with gaps between them",
  continuum = "The slices of %s differ without gaps, so their clusters are cuts of a continuum",
  none = "The slices of %s differ only by noise"
)

# What was found describes the clusters only where it chose them. Elsewhere it can still warn.
structure_text <- function(fit, chose, given) {
  found <- fit$structure
  described <- (chose & !seq_along(found) %in% given) | found %in% c("continuum", "none")
  kinds <- intersect(names(structure_words), found[described])
  vapply(kinds, function(kind) {
    sprintf(structure_words[[kind]], name_modes(fit, which(described & found %in% kind)))
  }, "")
}

data_text <- function(fit) {
  parts <- c(
    if (fit_geometry(fit)$unit) "transformed as counts",
    if (length(fit$scale) > 0) paste("scaled by", name_modes(fit, fit$scale)),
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
    if (fit$loss == "huber") {
      paste0(", outliers included; Huber loss with threshold ", format(fit$threshold, digits = 3))
    }
  )
}

missing_text <- function(fit) {
  if (fit$n_missing == 0) {
    return(NULL)
  }
  paste0(
    count_of(fit$n_missing, "cell"), " (", format_percent(fit$n_missing / cell_count(fit$x)), "), ",
    if (fit$missing == "mask") "left out of the loss" else "imputed",
    if (fit$missing == "impute" && !is.null(fit$completion)) paste(" at rank", fit$completion$rank),
    "; means use observed cells"
  )
}

# The clustered modes in which the fit has the clusters of the convex estimate.
agreeing_modes <- function(fit) {
  Filter(function(d) all(fit$clusters[[d]] == fit$convex$clusters[[d]]), fit$modes)
}

convex_text <- function(fit) {
  same <- agreeing_modes(fit)
  paste0(
    format_shape(cluster_counts(fit$convex$clusters)), " clusters at gamma = ",
    format(fit$gamma, digits = 4),
    if (fit$chosen_by == "user") {
      ", as given"
    } else {
      paste(", chosen by", criterion_name(fit), "on a path of", count_of(nrow(fit$path), "step"))
    },
    "; ", sub("user", "your own", fit$weights$method), " weights",
    if (fit$at_edge) ". It lies at the edge of the grid, so try a wider one",
    if (fit$partition != "convex") {
      modes <- if (length(same) == 0) "no mode" else name_modes(fit, same)
      if (length(same) == length(fit$modes)) modes <- "every mode"
      paste(". It agrees with the clusters above in", modes)
    }
  )
}

solver_text <- function(fit) {
  gap <- format(fit$convex$gap, digits = 2)
  differs <- length(agreeing_modes(fit)) < length(fit$modes)
  failed <- sum(!fit$path$converged)
  paste0(
    if (fit$convex$converged) {
      paste0(
        "converged; a relative duality gap of ", gap, " certifies the convex estimate",
        if (differs) ", not the clusters that differ from it"
      )
    } else {
      paste("DID NOT CONVERGE; the relative duality gap is", gap)
    },
    if (!is.null(fit$fine)) {
      paste(
        ". To fit the memory budget, the array was first contracted to",
        format_shape(cluster_counts(fit$fine)), "and the gap holds given those fusions"
      )
    },
    if (failed > 0) paste0(". ", count_of(failed, "step"), " of the path did not converge"),
    if (failed > 0 || !fit$convex$converged) ". Raise max_iter in coco_control()"
  )
}
