# The default choice: what kind of structure each mode has, and the clusters that follow from it.

# The lead in separation over a normal cloud that counts as gaps. Nine in ten straight gradients
# stay below it.
gap_lead <- function(slices) 0.06 + 0.5 / slices

most_continuum_cuts <- 8

# Per mode with a tree: its `structure`, the chosen `labels`, and for each count the candidate among
# the `partitions`, with its `score` and the variance `explained`.
choose_modes <- function(fit, data, runtime) {
  runtime$tick("Choosing the clusters")
  shape <- dim(fit$x)
  modes <- which(lengths(fit$trees) > 0)
  each_mode <- function(work) for_modes(modes, length(shape), fit$tie, work)
  cutters <- if (is.null(data$cutters)) mode_cutters(fit, runtime) else data$cutters
  levels <- each_mode(function(d) {
    scan_levels(cutters[[d]], min(cpp_count_distinct(attr(cutters[[d]], "points")), 100), runtime)
  })
  labels <- lapply(shape, seq_len)
  labels[modes] <- lapply(levels[modes], function(own) own[[best_count(own)]]$labels)
  blocks <- if (fit_geometry(fit)$unit) {
    list(verdicts = count_blocks(fit, levels, runtime))
  } else if (!is_lazy(fit$x)) {
    find_blocks(fit, data, labels, cutters, runtime)
  }
  if (is.null(blocks)) data$probe <- take_probe(data$evidence)
  each_mode(function(d) {
    roles <- if (d %in% fit$tie) fit$tie else d
    choose_mode(fit, data, roles, cutters[[d]], levels[[d]], blocks, runtime)
  })
}

# Searches the modes in which fine enough clusters leave only noise. Returns the `labels` of all
# modes, and for those searched the `verdicts` of merge_spread_blocks(). The search reads every cell
# many times, which a lazy array cannot afford.
find_blocks <- function(fit, data, labels, cutters, runtime) {
  shape <- dim(fit$x)
  searched <- Filter(function(d) {
    most <- most_blocks(shape, d)
    most > 1 && leaves_noise(fit, data, d, cpp_ward_cut(cutters[[d]], most), runtime)
  }, which(lengths(cutters) > 0))
  if (length(searched) == 0) {
    return(list(labels = labels))
  }
  cutters[-searched] <- list(NULL)
  evidence <- winsorise(block_evidence(fit, data, labels, runtime), runtime)
  labels <- search_blocks(fit, evidence, labels, searched, cutters, runtime)
  verdicts <- for_modes(searched, length(shape), NULL, function(d) {
    if (max(labels[[d]]) <= most_blocks(shape, d)) merge_spread_blocks(evidence, labels, d, runtime)
  })
  list(labels = labels, verdicts = verdicts)
}

# `roles` is one mode, or the modes that are tied.
choose_mode <- function(fit, data, roles, cutter, levels, blocks, runtime) {
  found <- lapply(Filter(Negate(is.null), blocks$verdicts[roles]), `[[`, "labels")
  levels <- offer_levels(levels, found, cutter, improve = TRUE)
  # A level of the convex path that is as good is the one that a certificate can cover.
  path <- lapply(fit$steps, function(step) step$labels[[roles[1]]])
  levels <- offer_levels(levels, path, cutter, slack = 1e-3)

  differ <- length(levels) > 1 && slices_differ(fit, data, roles, blocks$labels, runtime)
  if (is.na(differ) && isTRUE(blocks$verdicts[[roles[1]]]$stand_out)) differ <- TRUE
  own <- if (isTRUE(differ)) own_blocks(fit, data, roles, blocks, runtime)
  if (!is.null(own)) {
    k <- max(own$labels)
    more <- cpp_best_cuts(cutter, setdiff(seq_len(k), seq_along(levels)), runtime)
    levels <- replace(c(levels, more), k, list(cpp_separation(cutter, own$labels, FALSE)))
    return(new_choice(if (own$spread) "groups" else "blocks", levels, k))
  }
  k <- best_count(levels)
  if (!isFALSE(differ) && has_gaps(fit, attr(cutter, "points"), levels[[k]], runtime)) {
    is_blocks <- is.null(blocks) && leaves_noise(fit, data, roles[1], levels[[k]]$labels, runtime)
    new_choice(if (is_blocks) "blocks" else "groups", levels, k)
  } else if (isTRUE(differ)) {
    new_choice("continuum", levels, best_count(levels, most_continuum_cuts))
  } else {
    new_choice("none", levels, 1)
  }
}

# The `labels` of the block model and whether they have a `spread`, or NULL if that model leaves
# more than noise or parts tied modes differently.
own_blocks <- function(fit, data, roles, blocks, runtime) {
  verdicts <- Filter(Negate(is.null), blocks$verdicts[roles])
  if (length(verdicts) < length(roles)) {
    return(NULL)
  }
  if (fit_geometry(fit)$unit) {
    return(verdicts[[1]])
  }
  found <- lapply(verdicts, `[[`, "labels")
  labels <- Reduce(meet_labels, found)
  unmerged <- Reduce(meet_labels, blocks$labels[roles])
  holds <- max(labels) > 1 && max(labels) == max(cluster_counts(found)) &&
    all(vapply(roles, function(d) leaves_noise(fit, data, d, unmerged, runtime), TRUE))
  if (holds) list(labels = labels, spread = any(vapply(verdicts, `[[`, TRUE, "spread")))
}

has_gaps <- function(fit, points, level, runtime) {
  lead_over_cloud(points, level, fit_geometry(fit)$unit, runtime) > gap_lead(nrow(points))
}

new_choice <- function(structure, levels, k) {
  list(
    structure = structure, labels = levels[[k]]$labels, partitions = lapply(levels, `[[`, "labels"),
    score = replace(level_scores(levels), 1, NA),
    explained = replace(vapply(levels, `[[`, 1, "explained"), 1, 0)
  )
}
