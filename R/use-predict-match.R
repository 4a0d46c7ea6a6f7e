# Lining up new slices with the array that was fitted.

# The array `x`, with its modes and the other modes' slices in the fit's order, and the new `mode`.
match_newdata <- function(newdata, fit, mode) {
  if (!is.null(mode)) mode <- match_one_mode(mode, fit)
  if (is.null(assays_of(newdata)) && inherits(newdata, "DataFrame")) {
    newdata <- as.data.frame(newdata, optional = TRUE)
  }
  newdata <- drop_unfitted_columns(newdata, fit, mode)
  newdata <- unwrap_container(newdata, "newdata", fit$stages$settings$assay)
  newdata <- as_plain(make_dense(newdata, "newdata"))
  if (is.atomic(newdata) && is.null(dim(newdata))) newdata <- as.array(newdata)
  if (is.array(newdata) && length(dim(newdata)) == length(dim(fit$x)) - 1) {
    if (is.null(mode)) mode <- only_mode(modes_left_out(newdata, fit), fit)
    newdata <- restore_mode(newdata, mode)
  }
  x <- plain_array(newdata, "newdata")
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
  if (is.unsorted(order)) aperm(x, order) else x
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
