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
  if (fit$stages$settings$loss == "huber") {
    squares <- block_squares(fit$x, fit$clusters, fit$means, quiet_runtime(), unit)
    return(1 - sum(squares) / moments$observed)
  }
  between <- fit$counts * ((fit$means / 2 - moments$mean / 2) / (unit / 2))^2
  min(sum(between, na.rm = TRUE) / sum(fit$counts), 1)
}

# The layout of bind_tables(), or NULL unless the fit is of a mixed table or of bound ones.
fit_layout <- function(fit) fit$stages$settings$layout

has_several_tables <- function(fit) length(fit_layout(fit)$tables) > 1

# For a fit of tables, labels that keep the clusters of the samples and set every column apart.
column_blocks <- function(fit) {
  across <- 3 - fit_layout(fit)$mode
  replace(unname(fit$clusters), across, list(seq_len(dim(fit$x)[across])))
}

criterion_name <- function(fit) {
  c(ebic = "eBIC", holdout = "hold-out error")[[fit$stages$convex$criterion]]
}

match_one_mode <- function(mode, fit, arg = "mode") {
  if (length(mode) != 1) abort("{.arg {arg}} must pick one mode, not {describe(mode)}.")
  match_modes(mode, names(fit$clusters), arg)
}

mode_or_first <- function(mode, fit) {
  if (is.null(mode)) min(fit$modes) else match_one_mode(mode, fit)
}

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

# A name that several slices share picks them all.
match_slices <- function(slices, mode, fit) {
  slices <- as_plain(slices)
  labels <- slice_labels(fit, mode)
  keys <- if (is.numeric(slices)) seq_along(labels) else labels
  positions <- match(slices, keys)
  if (length(positions) == 0 || anyNA(positions) || anyDuplicated(positions)) {
    seen <- if (anyNA(positions)) utils::head(slices[is.na(positions)], 3) else slices
    abort(
      "{.arg at} must give distinct slices of {.var {names(fit$clusters)[mode]}}, not
       {describe(seen)}.",
      "Use a position from 1 to {length(labels)}, or a name: {format_some(quote_text(labels))}."
    )
  }
  order(match(keys, keys[positions]), na.last = NA)
}

tidy_slices <- function(fit) {
  data.frame(
    mode = rep(names(fit$clusters), lengths(fit$clusters)),
    slice = unlist(lapply(seq_along(fit$clusters), slice_labels, fit = fit)),
    cluster = unlist(fit$clusters, use.names = FALSE)
  )
}

# `more` are further columns, each with a value per block.
tidy_coclusters <- function(fit, more = NULL) {
  sizes <- Reduce(outer, lapply(fit$clusters, tabulate))
  observed <- cell_counts(fit$x, fit$clusters, quiet_runtime(), list(counts = fit$counts))
  columns <- c(list(mean = fit$means, size = sizes, observed = observed), more)
  clusters <- lapply(fit$clusters, function(labels) seq_len(max(labels)))
  keyed_table(cross(clusters), lapply(columns, c))
}

# Every combination, in the order of an array's cells.
cross <- function(x) c(expand.grid(x, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE))

# A table of `keys` and then `columns`. A key that has the name of a column gets a suffix.
keyed_table <- function(keys, columns) {
  names(keys) <- make.unique(c(names(columns), names(keys)), sep = "_")[-seq_along(columns)]
  list2DF(c(keys, columns))
}

name_modes <- function(fit, modes) and_list(shorten(names(fit$clusters)[modes], 24))

cocluster_table <- function(fit) {
  spread <- block_spread(fit$x, fit$clusters, fit$means, fit$counts)
  tidy_coclusters(fit, c(list(sd = spread), fit$totals))
}
