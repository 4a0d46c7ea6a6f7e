# Cells of unequal precision: an array and its precisions become one array of weighted cells.

# As hold_array(). The weights are the precisions, and are left out where they say nothing.
hold_weighted <- function(x, precision, transform, control, runtime, needs_dense) {
  if (!has_precision(x, precision)) {
    return(hold_array(x, control, runtime, needs_dense))
  }
  if (is.null(precision)) precision <- carried_precision(x)
  x <- read_sparse_seed(unwrap_container(x, "x"), control$memory)
  precision <- read_sparse_seed(unwrap_container(precision, "precision"), control$memory)
  order <- precision_order(precision, x)
  may_be_lazy <- cell_count(x) > small_array && length(needs_dense) == 0
  is_delayed <- inherits(x, "DelayedArray") || inherits(precision, "DelayedArray")
  x <- if (may_be_lazy && is_sparse(precision)) {
    weighted_entries(x, take_slices(sparse_entries(precision), order))
  } else if (may_be_lazy && is_delayed && usual_solver_bytes(dim(x)) > control$memory) {
    weighted_chunks(x, precision, order, runtime)
  } else {
    weighted_dense(x, take_slices(plain_array(precision, "precision"), order), may_be_lazy)
  }
  weights <- cell_weights(x)
  are_equal <- is.numeric(weights) && all(weights == 0 | weights == max(weights, 0))
  if (are_equal && !needs_trials(x, transform)) x <- with_weights(x, NULL)
  x <- measure_cells(x, runtime)
  warn_missing_codes(x, "x", check_values(if (cell_moments(x)$observed > 0) x else NA, "x"))
  x
}

# In a small table of rates, only the numbers of trials tell the size of the noise.
needs_trials <- function(x, transform) {
  identical(transform, "rates") && cell_count(x) < tuning$fewest_slices * tuning$fewest_fibres
}

# Is there a `precision`, or does `x` carry one?
has_precision <- function(x, precision) {
  is_carried <- !is.null(attr(x, "precision", exact = TRUE))
  if (is_carried && !is.null(precision)) {
    abort(
      "{.arg precision} is given, but the array carries the one that {.fn as_tensor} gave it.",
      "Leave {.arg precision} out."
    )
  }
  is_carried || !is.null(precision)
}

# The precision that as_tensor() gave `x`, as an array of the same form.
carried_precision <- function(x) {
  own <- attr(x, "precision", exact = TRUE)
  if (is.array(x)) own else structure(replace(unclass(x), "v", list(own)), class = class(x))
}

# Per mode, the slice of `precision` that goes with each slice of `x`.
precision_order <- function(precision, x, arg = "x") {
  check_shape(x, arg)
  if (!identical(as.double(dim(precision)), as.double(dim(x)))) {
    abort(
      "{.arg precision} must have the shape of {.arg {arg}}, {format_shape(dim(x))}, not be
       {describe(precision)}.",
      "Give one number per cell. From a long table, {.code as_tensor(precision = )} makes both."
    )
  }
  given <- names(dimnames(precision))
  if (is.unsorted(order_modes(given, mode_names(x)))) {
    abort(
      "{.arg precision} has the modes of {.arg {arg}} in another order.", "Use {.fn aperm} on it."
    )
  }
  lapply(seq_along(dim(x)), function(d) {
    n <- dim(x)[d]
    match_names(dimnames(precision)[[d]], n, dimnames(x)[[d]], n, "precision", mode_names(x)[d])
  })
}

check_paired <- function(values, precision) {
  lacking <- sum(is.na(precision) & !is.na(values))
  if (lacking > 0) {
    abort(
      "{.arg precision} is missing for {count_of(lacking, 'observed cell')}.",
      "Fill it in, or use 0 to leave those cells out."
    )
  }
  check_precision_values(precision)
}

# A large array with few observed cells is quicker as a list of them.
weighted_dense <- function(x, precision, may_be_lazy) {
  x <- plain_array(x, "x")
  precision <- unname(check_paired(x, precision))
  x[precision == 0] <- NA
  x <- with_weights(x, replace(precision, is.na(x), 0))
  if (may_be_lazy && count_missing(x) > 0.75 * length(x)) list_cells(x) else x
}

# The cells that `precision` lists are the observed ones, so a zero of `x` need not be listed.
weighted_entries <- function(x, precision) {
  kept <- cell_order(precision$index)
  index <- precision$index[kept, , drop = FALSE]
  values <- if (is_sparse(x)) {
    x <- sparse_entries(x)
    key <- function(index) c((index - 1) %*% (cumprod(dim(x)) / dim(x)))
    places <- match(key(index), key(x$index))
    replace(x$values[places], is.na(places), if (is.null(x$background)) NA else 0)
  } else {
    as.double(as_plain(x[index]))
  }
  weights <- check_paired(values, precision$values[kept])
  seen <- weights > 0 & !is.na(values)
  cells <- new_entries(dim(x), dimnames(x), index[seen, , drop = FALSE], values[seen], NULL)
  with_weights(cells, weights[seen])
}

weighted_chunks <- function(x, precision, order, runtime) {
  if (any(vapply(order, is.unsorted, NA))) precision <- take_slices.default(precision, order)
  # The checksums are of the values alone.
  x <- measure_cells(new_chunks(x), runtime)
  with_weights(replace(x, "precision", list(precision)), TRUE)
}

# For the functions beside coco(), which weigh all cells alike.
warn_unused_precision <- function(x) {
  if (has_precision(x, NULL)) {
    warn("The precision that {.arg x} carries is not used here.", "Only {.fn coco} weighs cells.")
  }
}
