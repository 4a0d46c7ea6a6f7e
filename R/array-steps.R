# The steps of a transformation. Each has a `kind`, and can be undone, cut down to some slices, or
# replayed on new ones.
#
# * "total", "depth", "scale", "center" and "flip" take a `centre` from each slice of a `mode`, and
#   divide it by a `divisor`. "root" takes square roots.
# * "adjust" takes from each fibre along its `mode` the `design` times that fibre's `coefficients`.
# * "tables" gives runs of slices `across` a matrix `steps` of their own.
# * "weigh" turns the cells' precisions into weights.
# * "clamp", "tame" and "fill" serve only within a fit, and are not undone.

divide_step <- function(mode, divisor, kind = "scale", centre = 0 * divisor) {
  list(kind = kind, mode = mode, centre = centre, divisor = divisor)
}

# The step for some slices of its mode.
take_step <- function(step, slices) {
  fields <- intersect(c("centre", "divisor"), names(step))
  replace(step, fields, lapply(step[fields], `[`, slices))
}

# The steps for the slices `index` of every mode.
take_steps <- function(steps, index) {
  rows <- function(x, kept) x[kept, , drop = FALSE]
  lapply(steps, function(step) {
    if (!is.null(step$model)) step$model$factors <- Map(rows, step$model$factors, index)
    if (!is.null(step$labels)) step$labels <- Map(`[`, step$labels, index)
    if (step$kind == "tables") step$tables <- lapply(step$tables, take_table, step$across, index)
    if (step$kind == "adjust") {
      step$design <- rows(step$design, index[[step$mode]])
      terms <- list(seq_len(ncol(step$design)))
      step$coefficients <- take_slices(step$coefficients, replace(index, step$mode, terms))
    }
    if (is.null(step[["mode"]])) step else take_step(step, index[[step$mode]])
  })
}

apply_steps <- function(x, steps, runtime = quiet_runtime()) UseMethod("apply_steps")

#' @export
apply_steps.default <- function(x, steps, runtime = quiet_runtime()) {
  run_steps(x, steps, FALSE, runtime)
}

untransform <- function(x, steps, runtime = quiet_runtime()) UseMethod("untransform")

#' @export
untransform.default <- function(x, steps, runtime = quiet_runtime()) {
  run_steps(x, steps, TRUE, runtime)
}

# Consecutive steps that go slice by slice share one pass.
run_steps <- function(x, steps, undo, runtime) {
  kinds <- vapply(steps, `[[`, "", "kind")
  alone <- kinds %in% c("adjust", "clamp", "tame", "fill", "weigh", "tables")
  runs <- split(steps, cumsum(alone | c(TRUE, alone)[seq_along(alone)]))
  for (run in if (undo) rev(runs) else runs) {
    step <- run[[1]]
    x <- switch(step$kind,
      adjust = x +
        cpp_project_along(step$coefficients, (2 * undo - 1) * t(step$design), step$mode, runtime),
      clamp = cpp_clamp(x, step$limits[1], step$limits[2], runtime),
      tame = tamed_values(x, step, runtime),
      fill = fill_dense(x, step),
      tables = by_table(x, step, function(own, table) run_steps(own, table$steps, undo, runtime)),
      weigh = reweigh(x, step, undo),
      cpp_transform(x, run, undo, runtime)
    )
  }
  x
}

# A cell's variance is in proportion to `tau`, for its own deviation from its block, plus one over
# its precision.
reweigh <- function(x, step, undo) {
  if (!is_weighted(x)) {
    return(x)
  }
  own <- cell_weights(x)
  own <- if (undo) 1 / (step$scale / own - step$tau) else step$scale / (step$tau + 1 / own)
  with_weights(x, own)
}

fill_dense <- function(x, step) {
  if (!is_weighted(x)) {
    return(cp_fill(x, step$model, step$bounds))
  }
  model <- step$model
  expected <- model$centre + model$scale * cp_array(model$factors)
  array(lean_on(c(x), c(cell_weights(x)), c(expected)), dim(x), dimnames(x))
}

# A cell of less than the average weight is filled in part, as a missing one is in full.
lean_on <- function(values, weights, expected) {
  own <- (values - expected) * if (is.null(weights)) 1 else pmin(weights, 1)
  expected + replace(own, is.na(own), 0)
}

take_table <- function(table, across, index) {
  places <- match(index[[across]], table$slices)
  table$steps <- take_steps(table$steps, replace(index, across, list(places[!is.na(places)])))
  replace(table, "slices", list(which(!is.na(places))))
}

# Replaces the cells of each table by `work(cells, table)`.
by_table <- function(x, step, work) {
  for (table in Filter(function(table) length(table$slices) > 0, step$tables)) {
    index <- replace(lapply(dim(x), seq_len), step$across, list(table$slices))
    x[index[[1]], index[[2]]] <- work(take_slices(x, index), table)
  }
  x
}
