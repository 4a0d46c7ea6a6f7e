# Checks the known groups and covariates given as `annotation`, and matches them to the slices.

# The variables as a heatmap's bars, each with a `title` and a `short_title`.
match_annotation <- function(annotation, fit) {
  variables <- match_variables(annotation, fit)
  names <- vapply(variables, `[[`, "", "name")
  Map(function(bar, title, short_title) {
    bar$values[is.infinite(bar$values)] <- NA
    c(bar, title = title, short_title = short_title)
  }, variables, shorten(names, 24), shorten(names, 16))
}
