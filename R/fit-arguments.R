# Checks of what coco() and coco_select() are asked for.

# The modes to cluster, in the order given. A weights object must have a graph for each.
clustered_modes <- function(modes, weights, x) {
  chosen <- check_modes(modes, x)
  if (is.character(weights)) {
    return(chosen)
  }
  bare <- chosen[vapply(weights$graphs[chosen], is.null, TRUE)]
  if (length(bare) > 0 && !is.null(modes)) {
    abort(
      "{.arg modes} includes {.val {mode_names(x)[bare]}}, for which {.arg weights} has no graph.",
      "Add the graph, or leave {.arg modes} out."
    )
  }
  setdiff(chosen, bare)
}

# What is asked of one choice. `criterion` is NULL unless the user named it.
new_request <- function(k = NULL, gamma = NULL, criterion = NULL, refine = NULL) {
  chosen <- check_refine(refine, gamma)
  partition <- if (is.null(k)) {
    if (isFALSE(chosen)) "convex" else "refined"
  } else {
    if (is.null(refine) || isFALSE(chosen)) "cut" else "refined"
  }
  list(
    k = k, gamma = if (!is.null(gamma)) check_gamma(gamma), refine = chosen, partition = partition,
    criterion = if (!is.null(criterion)) check_choice(criterion, criteria)
  )
}

# The checked options of a fit of the held array `x`, with modes by number.
new_settings <- function(x, weights = "adaptive", modes = NULL, missing = "impute",
                         loss = "squared", control = coco_control(), transform = "none",
                         scale = NULL, tie = NULL, lead = NULL, center = NULL, adjust = NULL,
                         flip = NULL, ordered = NULL, assay = NULL, layout = NULL,
                         runtime = quiet_runtime()) {
  weights <- check_weights(weights, x)
  modes <- clustered_modes(modes, weights, x)
  unclustered <- setdiff(seq_along(dim(x)), modes)
  check_memory(x, unclustered, control)
  if (!is.character(weights)) weights$graphs[unclustered] <- list(NULL)
  settings <- list(
    weights = weights, modes = modes, missing = check_choice(missing, c("impute", "mask")),
    loss = check_choice(loss, c("squared", "huber")), control = control,
    transform = check_transform(transform, x), scale = check_spread_modes(scale, x),
    tie = check_tie(tie, x, modes, weights, runtime),
    lead = if (isFALSE(lead)) FALSE else check_clustered(lead, x, modes),
    center = check_spread_modes(center, x), adjust = check_adjust(adjust, x),
    flip = check_spread_modes(flip, x), ordered = check_clustered(ordered, x, modes), assay = assay,
    layout = layout
  )
  if (!is.null(layout)) settings <- table_settings(settings, x, tie)
  check_design(settings, x)
}

# The positions of some modes, all of which must be clustered, or NULL.
check_clustered <- function(given, x, modes, arg = deparse1(substitute(given))) {
  chosen <- if (!is.null(given)) match_modes(given, mode_names(x), arg)
  if (!all(chosen %in% modes)) {
    abort(
      "{.arg {arg}} includes {.val {mode_names(x)[setdiff(chosen, modes)]}}, which is not
       clustered.",
      "Include it in {.arg modes} and {.arg weights}, or leave it out of {.arg {arg}}."
    )
  }
  chosen
}

# Refuses the options that cannot go together. What holds for one tied mode holds for all.
check_design <- function(settings, x) {
  tied <- settings$tie
  if (any(tied %in% settings$ordered)) settings$ordered <- union(settings$ordered, tied)
  if (any(tied %in% settings$flip)) {
    abort(
      "{.arg flip} cannot be used for the tied modes {.val {mode_names(x)[tied]}}, whose signs would
       have to change together.",
      "Fit the table that their correlations came from, or use {.code tie = FALSE}."
    )
  }
  if (length(settings$flip) > 0 && settings$transform == "counts") {
    abort(
      "{.arg flip} cannot be used with {.code transform = \"counts\"}: a count has no reverse.",
      "Leave one of them out."
    )
  }
  settings
}

# One count or NA per mode, or NULL if no mode has a count. The modes that `k` does not mention keep
# their `earlier` counts.
check_k <- function(k, x, modes, tie = NULL, earlier = NULL) {
  if (is.null(k)) {
    return(NULL)
  }
  k <- as_plain(k)
  names <- mode_names(x)
  if (length(k) == 0 || !(is.numeric(k) || (is.logical(k) && all(is.na(k))))) {
    abort("{.arg k} must be whole numbers or NA, not {describe(k)}.")
  }
  position <- k_positions(k, x, modes)
  kept <- if (is.null(earlier)) rep(NA, length(names)) else unname(earlier)
  if (any(position %in% tie)) kept[tie] <- NA
  k <- replace(kept, position, k)
  for (d in which(!is.na(k))) check_mode_count(k[d], names[d], dim(x)[d], d %in% modes)
  k[tie] <- tied_count(k[tie], names[tie])
  if (!all(is.na(k[modes]))) stats::setNames(replace(as.integer(k), -modes, NA), names)
}

# The modes that the elements of `k` stand for.
k_positions <- function(k, x, modes) {
  names <- mode_names(x)
  if (!is.null(names(k))) {
    match_modes(names(k), names, "names(k)")
  } else if (length(k) == length(names)) {
    seq_along(names)
  } else if (length(k) == length(modes)) {
    modes
  } else {
    abort(
      "{.arg k} has {length(k)} value{?s}, but the array has {length(names)} modes.",
      "Give one count or NA per mode, or name the modes, as in
       {.code k = c({names[c(modes, 1)[1]]} = 2)}."
    )
  }
}

tied_count <- function(k, names) {
  given <- unique(k[!is.na(k)])
  if (length(given) > 1) {
    abort(
      "{.arg k} is {given} for the tied modes {.val {names}}, which share one partition.",
      "Give them one count, or fit with {.code tie = FALSE}."
    )
  }
  c(given, NA)[1]
}

# TRUE, FALSE or "blocks".
check_refine <- function(refine, gamma) {
  if (is.null(refine)) {
    return(is.null(gamma))
  }
  if (!isTRUE(refine) && !isFALSE(refine) && !identical(refine, "blocks")) {
    abort("{.arg refine} must be TRUE, FALSE, \"blocks\" or NULL, not {describe(refine)}.")
  }
  unname(refine)
}

check_mode_count <- function(k, mode, slices, clustered) {
  if (!is_whole(k) || k < 1 || k > slices) {
    abort(
      "{.arg k} is {k} for mode {.val {mode}}, which has {slices} slice{?s}.",
      "Use a whole number from 1 to {slices}, or NA."
    )
  }
  if (!clustered && k != slices) {
    abort(
      "{.arg k} is {k} for mode {.val {mode}}, which is not clustered.",
      "Use NA there, or include the mode in {.arg modes} and {.arg weights}."
    )
  }
}

warn_empty_slices <- function(x, runtime = quiet_runtime()) {
  if (count_missing(x) == 0) {
    return(invisible())
  }
  empty <- unlist(lapply(seq_along(dim(x)), function(d) {
    slices <- which(slice_means(x, d, runtime)$counts == 0)
    names <- if (is.null(dimnames(x)[[d]])) slices else dimnames(x)[[d]][slices]
    if (length(slices) > 0) paste(mode_names(x)[d], format_some(names))
  }))
  if (length(empty) > 0) {
    warn(
      "Some slices of {.arg x} are empty, with no observed cell: {paste(empty, collapse = '; ')}.",
      "Their labels carry no information. See {.code ?coco}, or drop them."
    )
  }
}

check_precision_use <- function(is_given, transform, loss, layout) {
  if (!is_given && identical(transform, "rates")) {
    abort(
      "{.code transform = \"rates\"} needs the denominators of the rates.",
      "Give the numbers of trials or the exposures as {.arg precision}, here or in {.fn as_tensor}."
    )
  }
  if (is_given && (identical(transform, "counts") || !is.null(layout))) {
    abort(
      "{.arg precision} cannot be used with counts, a mixed table or bound ones.",
      "For counts out of some number of trials, divide them by it and use
       {.code transform = \"rates\"}."
    )
  }
  if (is_given && identical(loss, "huber")) {
    abort(
      "{.arg precision} cannot be used with {.code loss = \"huber\"}.",
      "Leave that loss out, and give doubtful cells a low precision."
    )
  }
}

# Tables are centred and scaled one by one. Their samples lead, unless the user says otherwise.
table_settings <- function(settings, x, tie) {
  shared <- settings$layout$mode
  is_mixed <- settings$transform == "mixed" && identical(names(settings$layout$tables), "x")
  refused <- c(
    names(Filter(length, settings[c("center", "scale", "flip")])),
    if (settings$transform != "none" && !is_mixed) "transform", if (length(tie) > 1) "tie",
    if (!all(names(settings$adjust) == mode_names(x)[shared])) "adjust"
  )
  if (length(refused) > 0) {
    abort(
      "{.arg {refused}} cannot be used in this way for a mixed table, or for bound ones.",
      "Their variables are centred and weighed already, and only their samples can be adjusted.
       {.fn coco_bind} takes a {.arg transform} and a {.arg scale} for each table."
    )
  }
  if (is.null(settings$lead) && shared %in% settings$modes) settings$lead <- shared
  replace(settings, "tie", list(NULL))
}

warn_events <- function(x) {
  if (value_range(x)[2] > 1 && is_whole(sample_cells(x))) {
    warn(
      "{.arg x} holds whole numbers, as counts of events do, but is being treated as rates.",
      "If they are events, divide them by {.arg precision} first."
    )
  }
}
