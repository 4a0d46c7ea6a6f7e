# The sentences of a printed fit.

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
  layout <- fit$stages$settings$layout
  parts <- c(
    if (fit$transform == "counts") "transformed as counts",
    if (fit$transform == "rates") "rates",
    if (is_weighted(fit$x)) "weighed by precision",
    if (!is.null(layout)) {
      variables <- count_of(nrow(unique(layout$columns[c("table", "variable")])), "variable")
      paste0(variables, " in ", count_of(length(layout$tables), "table"), ", centred and weighed")
    },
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
