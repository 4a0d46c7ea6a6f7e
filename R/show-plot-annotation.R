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
  slices <- fit$clusters[[mode]]
  facts <- match_facts(given, names(slices), length(slices), paste0("annotation$", name), name)
  unname(Map(function(x, title, short_title) {
    values <- if (is.numeric(x)) replace(as.double(x), is.infinite(x), NA) else factor(x)
    list(mode = mode, title = title, short_title = short_title, values = values)
  }, facts, shorten(names(facts), 24), shorten(names(facts), 16)))
}
