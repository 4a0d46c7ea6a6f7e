# Checks of what coco() and coco_select() are asked for.

check_fit <- function(fit) {
  if (!inherits(fit, "coco_fit")) {
    abort("{.arg fit} must be the result of {.fn coco}, not {describe(fit)}.")
  }
  check_format(fit, fit_format, "fit")
  fit
}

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

# One count or NA per mode, or NULL if no mode has a count.
check_k <- function(k, x, modes, tie = NULL) {
  if (is.null(k)) {
    return(NULL)
  }
  k <- as_plain(k)
  names <- mode_names(x)
  if (length(k) == 0 || !(is.numeric(k) || (is.logical(k) && all(is.na(k))))) {
    abort("{.arg k} must be whole numbers or NA, not {describe(k)}.")
  }
  position <- if (!is.null(names(k))) {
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
  k <- replace(rep(NA, length(names)), position, k)
  for (d in which(!is.na(k))) check_mode_count(k[d], names[d], dim(x)[d], d %in% modes)
  k[tie] <- tied_count(k[tie], names[tie])
  if (!all(is.na(k[modes]))) stats::setNames(replace(as.integer(k), -modes, NA), names)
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

warn_empty_slices <- function(x) {
  if (count_missing(x) == 0) {
    return(invisible())
  }
  empty <- unlist(lapply(seq_along(dim(x)), function(d) {
    slices <- which(slice_means(x, d)$counts == 0)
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
