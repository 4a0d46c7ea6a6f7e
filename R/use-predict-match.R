# Lining up new slices with the array that was fitted.

# The array `x`, with its modes and the other modes' slices in the fit's order, and the new `mode`.
match_newdata <- function(newdata, fit, mode, precision = NULL) {
  if (!is.null(mode)) mode <- match_one_mode(mode, fit)
  is_given <- has_precision(newdata, precision)
  check_precision_use(is_given, fit$transform, fit$stages$settings$loss, fit_layout(fit))
  if (!is.null(fit_layout(fit))) {
    return(match_new_tables(newdata, fit, mode))
  }
  x <- new_array(newdata, fit, mode, "newdata")
  if (is_given && is.null(precision)) precision <- dense_precision(newdata, x)
  is_slice <- is.array(x) && length(dim(x)) == length(dim(fit$x)) - 1
  if (is_slice && is.null(mode)) mode <- only_mode(modes_left_out(x, fit), fit)
  whole <- function(x, arg) plain_array(if (is_slice) restore_mode(x, mode) else x, arg)
  x <- whole(x, "newdata")
  if (is_given) {
    precision <- whole(new_array(precision, fit, mode, "precision"), "precision")
    x <- weighted_dense(x, take_slices(precision, precision_order(precision, x, "newdata")), FALSE)
    # A fit with weights has a step that brings precisions to its own scale.
    own <- cell_weights(x)
    if (!is_weighted(fit$x)) x <- with_weights(x, own / mean(own[own > 0]))
  }
  check_values(x, "newdata")
  warn_missing_codes(x, "newdata")
  x <- match_mode_order(x, fit)
  if (is.null(mode)) {
    is_new <- !vapply(seq_along(dim(x)), has_fitted_slices, TRUE, x, fit)
    if (!any(is_new)) is_new <- dim(x) != dim(fit$x)
    mode <- only_mode(if (any(is_new)) which(is_new) else fit$modes, fit)
  }
  if (!mode %in% fit$modes) {
    abort(
      "{.arg mode} is {quote_text(names(fit$clusters)[mode])}, which was not clustered.",
      "New slices can join the clusters of {name_modes(fit, fit$modes)}."
    )
  }
  index <- lapply(seq_along(dim(x)), function(d) {
    if (d == mode) seq_len(dim(x)[d]) else match_fitted_slices(d, x, fit)
  })
  list(x = take_slices(x, index), mode = mode)
}

new_array <- function(x, fit, mode, arg) {
  if (is.null(assays_of(x)) && inherits(x, "DataFrame")) x <- as.data.frame(x, optional = TRUE)
  x <- drop_unfitted_columns(x, fit, mode)
  x <- unwrap_container(x, arg, if (arg == "newdata") fit$stages$settings$assay)
  x <- as_plain(make_dense(x, arg))
  if (is.atomic(x) && is.null(dim(x))) as.array(x) else x
}

# A data frame may carry labels and covariates beside the columns that were fitted.
drop_unfitted_columns <- function(newdata, fit, mode) {
  fitted <- if (length(dim(fit$x)) == 2 && !identical(mode, 2L)) dimnames(fit$x)[[2]]
  is_complete <- length(fitted) > 0 && !anyDuplicated(fitted) && all(fitted %in% names(newdata))
  if (is.data.frame(newdata) && is_complete) as.data.frame(newdata)[fitted] else newdata
}

only_mode <- function(modes, fit) {
  clustered <- intersect(modes, fit$modes)
  if (length(clustered) != 1) {
    abort(
      "Cannot tell which mode of {.arg newdata} has the new slices: it could be any of
       {name_modes(fit, if (length(modes) > 1) modes else seq_along(fit$clusters))}.",
      "Name it with {.arg mode}. The other modes must have the slices that were fitted."
    )
  }
  clustered
}

modes_left_out <- function(slice, fit) {
  Filter(function(d) all(dim(fit$x)[-d] == dim(slice)), seq_along(dim(fit$x)))
}

restore_mode <- function(slice, mode) {
  names <- if (!is.null(dimnames(slice))) append(dimnames(slice), list(NULL), mode - 1)
  array(slice, append(dim(slice), 1, mode - 1), names)
}

match_mode_order <- function(x, fit) {
  if (length(dim(x)) != length(dim(fit$x))) {
    abort(
      "{.arg newdata} has the shape {format_shape(dim(x))}, but the fitted array has
       {length(dim(fit$x))} modes: {format_shape(dim(fit$x))}.",
      "Give it the same modes."
    )
  }
  order <- order_modes(names(dimnames(x)), names(fit$clusters))
  if (!is.unsorted(order)) {
    return(x)
  }
  with_weights(aperm(x, order), if (is_weighted(x)) aperm(cell_weights(x), order))
}

has_fitted_slices <- function(mode, x, fit) {
  fitted <- dimnames(fit$x)[[mode]]
  given <- dimnames(x)[[mode]]
  is_named <- !is.null(fitted) && !is.null(given)
  if (is_named) all(fitted %in% given) else dim(x)[mode] == dim(fit$x)[mode]
}

match_fitted_slices <- function(mode, x, fit) {
  name <- names(fit$clusters)[mode]
  given <- dimnames(x)[[mode]]
  fitted <- dimnames(fit$x)[[mode]]
  places <- match_names(given, dim(x)[mode], fitted, dim(fit$x)[mode], "newdata", name)
  if (length(given) > length(places)) {
    warn(
      "Slices of mode {quote_text(name)} that were not fitted are ignored:
       {format_some(quote_text(given[-places]))}."
    )
  }
  places
}
