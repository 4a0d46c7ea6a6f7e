# What the user knows of the slices, for tests and for plots.

# A list of variables, each from new_variable().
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
  unname(Map(new_variable, facts, names(facts), mode))
}

# The `values` are in the order of the slices, as a factor or as numbers. Dates and times become
# numbers, and are kept as `times` to label them.
new_variable <- function(x, name, mode) {
  is_time <- inherits(x, c("Date", "POSIXt"))
  is_measured <- is_time || is.numeric(x) || inherits(x, "difftime")
  values <- if (is_measured) as.double(x) else factor(x)
  list(mode = mode, name = name, values = values, times = if (is_time) x[is.finite(values)])
}
