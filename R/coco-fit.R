# A fit, and the four values that it is made from: cells, modes, choice and convex.

fit_format <- 3L

# `x` is held and `settings` are checked. The `request` is from new_request().
fit_array <- function(x, settings, request, runtime) {
  transformed <- transform_array(x, settings, runtime)
  warn_dominant_slice(transformed$x, settings$loss, runtime)
  cells <- new_cells(transformed$x, transformed$steps, settings, runtime)
  modes <- new_modes(cells, settings, runtime)
  choice <- if (needs_choice(modes, request)) new_choice(cells, modes, settings, request$k, runtime)
  convex <- solve_convex(cells, modes, choice, settings, request, runtime)
  unconverged <- convex$path[!convex$path$converged, ]
  warn_unconverged(unconverged$gamma, unconverged$gap, settings$control)
  new_fit(cells, modes, choice, convex, settings, request, runtime)
}

# Fixed weights at a given gamma say all there is to say.
needs_choice <- function(modes, request) {
  is.null(modes$weights) || is.null(request$gamma) || !isFALSE(request$refine) ||
    !is.null(request$k)
}

# What a fit keeps of the settings, as they were applied.
setting_fields <- c(
  "modes", "transform", "scale", "tie", "loss", "control", "assay", "center", "adjust", "flip",
  "ordered"
)

# ?coco describes the fields that users may rely on.
new_fit <- function(cells, modes, choice, convex, settings, request, runtime) {
  x <- cells$x
  by_mode <- function(values) stats::setNames(values, mode_names(x))
  labels <- report_labels(cells, modes, choice, convex, settings, request, runtime)
  clusters <- label_slices(labels, x)
  is_chosen <- !is.null(choice) && identical(unname(lapply(clusters, unname)), choice$labels)
  finer <- if (is_chosen) label_slices(finer_choice(choice, cells, modes, settings, runtime), x)
  blocks <- summarise_blocks(cells, clusters, settings$modes, runtime)
  structure(class = "coco_fit", c(settings[setting_fields], list(
    format_version = fit_format,
    # The cells.
    x = x, transformation = cells$transformation, preparation = cells$preparation,
    missing = cells$missing, n_missing = cells$n_missing,
    threshold = cells$preparation$threshold * cells$preparation$scale,
    completion = if (cells$n_missing > 0) list(rank = cells$preparation$model$rank),
    signs = by_mode(slice_signs(cells$transformation, x)),
    # The modes.
    coordinates = modes$coordinates, precision = modes$precision, views = modes$views,
    surveys = modes$surveys, trees = modes$trees, weights_given = !is.character(settings$weights),
    # The choice.
    choice = choice, lead_given = settings$lead, structure = by_mode(mode_structures(choice, x)),
    lead = by_mode(if (is.null(choice)) logical(length(clusters)) else choice$lead),
    background = by_mode(if (is_chosen) choice$background else rep(NA_integer_, length(clusters))),
    # The convex problem.
    weights = convex$weights, steps = convex$steps, path = convex$path, gamma = convex$gamma,
    convex = convex$solution, chosen_by = convex$chosen_by, at_edge = convex$at_edge,
    extent = convex$extent, fine = convex$fine,
    # What is reported.
    k = request$k, criterion = c(request$criterion, "ebic")[1], refine = request$refine,
    partition = request$partition, clusters = clusters, finer = finer, means = blocks$means,
    counts = blocks$counts,
    totals = if (settings$transform == "counts") block_totals(cells, clusters, runtime)
  )))
}

# The choice, the convex estimate's clusters, or the best checkerbox from either. A count that was
# asked for holds in any case.
report_labels <- function(cells, modes, choice, convex, settings, request, runtime) {
  if (isTRUE(request$refine)) {
    return(choice$labels)
  }
  labels <- unname(lapply(convex$solution$clusters, unname))
  told <- which(!is.na(request$k))
  missed <- told[cluster_counts(labels[told]) != request$k[told]]
  labels[missed] <- choice$labels[missed]
  if (isFALSE(request$refine)) {
    return(labels)
  }
  best_checkerbox(cells, modes, labels, choice, told, settings, runtime)
}

# Modules are cut for what they explain, so no test of a following mode speaks of their gaps.
mode_structures <- function(choice, x) {
  vapply(seq_along(dim(x)), function(d) {
    verdict <- choice$verdicts[[d]]
    is_cut <- isTRUE(choice$follows[d]) && max(choice$labels[[d]], verdict$labels) > 1
    structure <- c(verdict$structure, NA_character_)[1]
    if (is_cut && structure != "continuum") "undecided" else structure
  }, NA_character_)
}

# The values of a fit again. Formats 1 and 2 kept too little of the modes, so those are made anew,
# and their weights count as given.
fit_settings <- function(fit) {
  settings <- lapply(stats::setNames(nm = setting_fields), function(name) fit[[name]])
  is_built <- fit$format_version >= 3 && !fit$weights_given
  c(settings, list(
    missing = fit$missing, lead = fit$lead_given,
    weights = if (is_built) fit$weights$method else fit$weights
  ))
}

fit_cells <- function(fit, runtime) {
  new_cells(fit$x, fit$transformation, fit_settings(fit), runtime, fit$preparation)
}

fit_modes <- function(fit, cells, runtime) {
  if (fit$format_version < 3) {
    return(new_modes(cells, fit_settings(fit), runtime))
  }
  is_default <- identical(fit_settings(fit)$weights, "adaptive")
  kept <- unclass(fit)[c("coordinates", "precision", "views", "surveys", "trees")]
  c(kept, list(weights = if (!is_default) fit$weights))
}

fit_convex <- function(fit) {
  fields <- c("weights", "steps", "path", "gamma", "chosen_by", "at_edge", "extent", "fine")
  c(lapply(stats::setNames(nm = fields), function(name) fit[[name]]), list(solution = fit$convex))
}

# Does `mode` have the modules that were found for it?
is_following <- function(fit, mode) {
  isTRUE(fit$choice$follows[mode]) && all(fit$clusters[[mode]] == fit$choice$labels[[mode]])
}

# The points by which the slices of a mode were compared.
fit_points <- function(fit, mode) {
  if (is_following(fit, mode)) {
    return(fit$choice$profiles[[mode]]$points[fit$choice$copy_of[[mode]], , drop = FALSE])
  }
  mode_points(fit$coordinates, mode, new_geometry(fit, length(fit$clusters)))
}

# A fit of an earlier format gets the fields that later ones added, with nothing found in them. Its
# choice was made by other rules, and is of no use to these.
upgrade_fit <- function(fit) {
  each_mode <- function(value) lapply(fit$clusters, function(labels) value)
  added <- list(
    structure = unlist(each_mode(NA_character_)), lead = unlist(each_mode(FALSE)),
    background = unlist(each_mode(NA_integer_)), signs = each_mode(NULL), transform = "none",
    extent = if (fit$grid_given) "grid" else "path"
  )
  absent <- setdiff(names(added), names(fit))
  fit[absent] <- added[absent]
  fit[setdiff(c("adjust", "center", "flip", "ordered", "finer", "fine"), names(fit))] <- list(NULL)
  fit
}
