# What the user knows of the slices, for tests and for plots.

# For each variable, its `mode`, its `name`, and its `values` in the order of the slices, as a
# factor or as numbers.
match_variables <- function(annotation, fit) {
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
  do.call(c, unname(Map(mode_variables, annotation[given], modes[given], list(fit))))
}

mode_variables <- function(given, mode, fit) {
  name <- names(fit$clusters)[mode]
  slices <- fit$clusters[[mode]]
  facts <- match_facts(given, names(slices), length(slices), paste0("annotation$", name), name)
  unname(Map(function(x, name) {
    list(mode = mode, name = name, values = if (is.numeric(x)) as.double(x) else factor(x))
  }, facts, names(facts)))
}
