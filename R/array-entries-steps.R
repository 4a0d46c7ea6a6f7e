# The steps of a transformation in a sparse array: they change the listed cells and the background.

# What the step adds, as a sum of outer products. It has a term for each effect, and for each slice
# of every mode but its own and the longest other.
adjustment_factors <- function(step) {
  shape <- dim(step$coefficients)
  longest <- which.max(replace(shape, step$mode, 0))
  terms <- arrayInd(seq_len(prod(shape[-longest])), shape[-longest])
  indicators <- function(n, d) diag(n)[, terms[, d], drop = FALSE]
  factors <- Map(indicators, shape[-longest], seq_along(shape[-1]))
  factors <- append(factors, list(-unfold(step$coefficients, longest)), longest - 1)
  replace(factors, step$mode, list(step$design %*% factors[[step$mode]]))
}

check_sparse_adjustment <- function(step, x) {
  shape <- dim(step$coefficients)
  terms <- prod(shape) / max(shape[-step$mode])
  if (terms > 300) {
    abort(
      "{.arg adjust} cannot keep this {format_shape(dim(x))} array sparse: the correction has
       {format_count(terms)} terms, and 300 are possible.",
      "Use fewer covariates, or hold the array densely with {.code control = coco_control(memory =
       {round_up(usual_solver_bytes(dim(x)))})}."
    )
  }
}

# The array with `value` added to its background, where `value` is one number per slice of `mode`.
add_background <- function(x, value, mode) {
  columns <- replace(lapply(dim(x), rep_len, x = 1), mode, list(value))
  if (any(value != 0)) x$background <- Map(cbind, x$background, columns)
  x
}

#' @export
apply_steps.coco_entries <- function(x, steps, runtime = quiet_runtime()) {
  for (step in steps) {
    if (step$kind == "adjust") check_sparse_adjustment(step, x)
    x <- switch(step$kind,
      fill = fill_entries(x, step, runtime),
      tame = with_values(x, tamed_values(x, step, runtime)),
      step_background(step_values(x, step, FALSE, runtime), step)
    )
  }
  x
}

step_background <- function(x, step) {
  if (is.null(x$background) || is.null(step$mode)) {
    return(x)
  }
  if (step$kind == "adjust") {
    return(replace(x, "background", list(Map(cbind, x$background, adjustment_factors(step)))))
  }
  if (!is.null(step$centre)) x <- add_background(x, -step$centre, step$mode)
  x$background[[step$mode]] <- x$background[[step$mode]] / step$divisor
  x
}

# Where the unlisted cells are the missing ones, the model becomes the background.
fill_entries <- function(x, step, runtime) {
  model <- step$model
  cells <- replace(x, "background", list(replace(model$factors, 1, list(
    model$scale * model$factors[[1]]
  ))))
  cells <- add_background(cells, rep(model$centre, dim(x)[1]), 1)
  if (anyNA(x$values) || is_weighted(x)) {
    x$values <- lean_on(x$values, cell_weights(x), background_at_entries(cells, runtime))
  }
  if (is.null(x$background)) x$background <- cells$background
  with_weights(x, NULL)
}

#' @export
untransform.coco_entries <- function(x, steps, runtime = quiet_runtime()) {
  for (step in rev(steps)) x <- step_values(x, step, TRUE, runtime)
  if (!is.null(x$background)) x$background <- zero_background(dim(x))
  x
}

step_values <- function(x, step, undo, runtime) {
  if (step$kind == "weigh") {
    return(reweigh(x, step, undo))
  }
  with_values(x, if (step$kind == "adjust") {
    x$values + (1 - 2 * undo) * cpp_cp_at(x, adjustment_factors(step), runtime)
  } else if (is.null(step[["mode"]])) {
    run_steps(x$values, list(step), undo, runtime)
  } else {
    cpp_step_entries(x, step, undo, runtime)
  })
}
