# The steps of a transformation. Each has a `kind`, and can be undone, cut down to some slices, or
# replayed on new ones.
#
# * "total", "scale", "center" and "flip" take a `centre` from each slice of a `mode`, and divide
#   it by a `divisor`. "root" takes square roots.
# * "adjust" takes from each fibre along its `mode` the `design` times that fibre's `coefficients`.
# * "clamp" and "fill" serve only within a fit, and are not undone.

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
    if (step$kind == "fill") step$model$factors <- Map(rows, step$model$factors, index)
    if (step$kind == "adjust") {
      step$design <- rows(step$design, index[[step$mode]])
      terms <- list(seq_len(ncol(step$design)))
      step$coefficients <- take_slices(step$coefficients, replace(index, step$mode, terms))
    }
    if (is.null(step$mode)) step else take_step(step, index[[step$mode]])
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
  alone <- kinds %in% c("adjust", "clamp", "fill")
  runs <- split(steps, cumsum(alone | c(TRUE, alone)[seq_along(alone)]))
  for (run in if (undo) rev(runs) else runs) {
    step <- run[[1]]
    x <- switch(step$kind,
      adjust = x +
        cpp_project_along(step$coefficients, (2 * undo - 1) * t(step$design), step$mode, runtime),
      clamp = cpp_clamp(x, step$limits[1], step$limits[2], runtime),
      fill = cp_fill(x, step$model, step$bounds),
      cpp_transform(x, run, undo, runtime)
    )
  }
  x
}
