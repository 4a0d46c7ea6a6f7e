# Checks the known groups and covariates given for a heatmap, and matches them to the slices.

# One bar for each variable: its `mode`, its `title`, and its `values` in the order of the slices,
# as a factor or as numbers.
match_annotation <- function(annotation, fit) {
  if (length(annotation) == 0) {
    return(list())
  }
  if (!is.list(annotation) || is.data.frame(annotation) || is.null(names(annotation))) {
    abort(
      "{.arg annotation} must be a list named by mode, not {describe(annotation)}.",
      "Write {.code list(mode = groups)}, with one of {toString(quote_text(names(fit$clusters)))}."
    )
  }
  modes <- match_modes(names(annotation), names(fit$clusters), "names(annotation)")
  given <- !vapply(annotation, is.null, logical(1))
  do.call(c, unname(Map(mode_bars, annotation[given], modes[given], list(fit))))
}

mode_bars <- function(given, mode, fit) {
  name <- names(fit$clusters)[mode]
  arg <- paste0("annotation$", name)
  if (is.data.frame(given)) {
    variables <- Map(bar_values, given, paste0(arg, "$", names(given)))
    # Row numbers, which taking a subset leaves behind, are names only if they are the slices' own.
    numbered <- !is.character(attr(given, "row.names")) &&
      !setequal(rownames(given), names(fit$clusters[[mode]]))
    keys <- if (!numbered) rownames(given)
  } else {
    variables <- stats::setNames(list(bar_values(given, arg)), name)
    keys <- names(given)
  }
  rows <- match_entries(keys, NROW(given), fit$clusters[[mode]], arg)
  unname(Map(function(values, title) {
    values <- if (is.numeric(values)) values[rows] else factor(values[rows])
    list(mode = mode, title = shorten(title, 24), values = values)
  }, variables, names(variables)))
}

bar_values <- function(x, arg) {
  if (length(dim(x)) > 1 || !(is.numeric(x) || is.factor(x) || is.character(x) || is.logical(x))) {
    abort(
      "{.arg {arg}} must be a factor or a vector of numbers, strings or logicals, not
       {describe(x)}.",
      "Convert it with {.fn factor} or {.fn as.numeric}. Several variables go in a data frame."
    )
  }
  if (is.numeric(x)) replace(as.double(x), is.infinite(x), NA) else x
}

# Each slice's place among `count` entries: by name if both have names, and else by position.
match_entries <- function(keys, count, slices, arg) {
  wanted <- names(slices)
  if (is.null(keys) || is.null(wanted) || identical(keys, wanted)) {
    if (count != length(slices)) {
      abort(
        "{.arg {arg}} must have one entry for each of the {length(slices)} slices, not {count}.",
        "Give them in the order of the slices, with NA where nothing is known."
      )
    }
    return(seq_len(count))
  }
  absent <- setdiff(wanted, keys)
  if (length(absent) > 0) {
    abort(
      "{.arg {arg}} has no entry for {count_of(length(absent), 'slice')}:
       {format_some(quote_text(absent), 3)}. Its names are {format_some(quote_text(keys), 3)}.",
      "Name every slice, with NA where nothing is known, or drop the names to match by position."
    )
  }
  repeated <- intersect(wanted, keys[duplicated(keys)])
  if (length(repeated) > 0) {
    abort(
      "{.arg {arg}} has several entries named {format_some(quote_text(repeated), 3)}.",
      "Keep one of each, or drop the names to match by position."
    )
  }
  match(wanted, keys)
}
