# Facts about a fit that tables, printed output and plots share.

# The names of a mode's slices, or their positions if they have none.
slice_labels <- function(fit, mode) {
  labels <- names(fit$clusters[[mode]])
  if (is.null(labels)) as.character(seq_along(fit$clusters[[mode]])) else labels
}

# NA for a constant array. Under the squared loss it needs no pass over the data.
variance_explained <- function(fit) {
  moments <- cell_moments(fit$x)
  unit <- moments$deviation
  if (unit == 0) {
    return(NA_real_)
  }
  if (fit$loss == "huber") {
    squares <- block_squares(fit$x, fit$clusters, fit$means, quiet_runtime(), unit)
    return(1 - sum(squares) / moments$observed)
  }
  between <- fit$counts * ((fit$means / 2 - moments$mean / 2) / (unit / 2))^2
  min(sum(between, na.rm = TRUE) / moments$observed, 1)
}

criterion_name <- function(fit) c(ebic = "eBIC", holdout = "hold-out error")[[fit$criterion]]

match_one_mode <- function(mode, fit) {
  if (length(mode) != 1) abort("{.arg mode} must pick one mode, not {describe(mode)}.")
  match_modes(mode, names(fit$clusters), "mode")
}

mode_or_first <- function(mode, fit) {
  if (is.null(mode)) min(fit$modes) else match_one_mode(mode, fit)
}

# `mode` and any modes that list the same objects.
tied_with <- function(mode, fit) if (mode %in% fit[["tie"]]) fit[["tie"]] else mode

# Per mode, the positions of the slices that `at` asks for, and all slices of the other modes.
match_part <- function(at, fit) {
  index <- lapply(dim(fit$x), seq_len)
  if (length(at) == 0) {
    return(index)
  }
  if (is.null(names(at))) {
    abort("{.arg at} must be a named list, as in {.code list(mode = slice)}, not {describe(at)}.")
  }
  modes <- match_modes(names(at), names(fit$clusters), "at")
  replace(index, modes, Map(match_slices, at, modes, list(fit)))
}

match_slices <- function(slices, mode, fit) {
  slices <- as_plain(slices)
  labels <- slice_labels(fit, mode)
  positions <- match(slices, if (is.numeric(slices)) seq_along(labels) else labels)
  if (length(positions) == 0 || anyNA(positions) || anyDuplicated(positions)) {
    seen <- if (anyNA(positions)) utils::head(slices[is.na(positions)], 3) else slices
    abort(
      "{.arg at} must give distinct slices of {.var {names(fit$clusters)[mode]}}, not
       {describe(seen)}.",
      "Use a position from 1 to {length(labels)}, or a name: {format_some(quote_text(labels))}."
    )
  }
  positions
}
