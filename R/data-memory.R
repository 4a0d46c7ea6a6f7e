# How an array is held, and how much of it the solver gets, within the memory budget.

# Work on this many cells needs less memory than R itself, and is not counted.
small_array <- 1e6

# Settings saved by version 0.1.0 have no budget.
memory_budget <- function(control) c(control$memory, formals(coco_control)$memory)[1]

# Each edge has a dual variable as large as a slice, in 8 bytes a cell, and some bookkeeping.
solver_bytes <- function(shape, edges) {
  40 * prod(shape) + sum(edges * (8 * prod(shape) / shape + 130))
}

# With the edges that the paper's weights usually have.
usual_solver_bytes <- function(shape) solver_bytes(shape, 3.5 * shape)

# The options in use that only a base array serves.
dense_options <- function(criterion, refine, loss = "squared") {
  c(
    if (identical(loss, "huber")) "loss = \"huber\"",
    if (identical(criterion, "holdout")) "criterion = \"holdout\"",
    if (identical(refine, "blocks")) "refine = \"blocks\""
  )
}

# `x` as a checked base array or, if that would not fit the budget, as a lazy one. `needs_dense`
# comes from dense_options().
hold_array <- function(x, control, runtime, needs_dense = NULL) {
  x <- read_sparse_seed(unwrap_container(x, "x"), memory_budget(control))
  is_packed <- is_sparse(x) || inherits(x, "DelayedArray")
  if (!is_packed && is.object(x)) x <- plain_array(x, "x")
  cells <- cell_count(x)
  bytes <- if (is_packed) usual_solver_bytes(dim(x)) else 48 * cells
  fits <- cells <= small_array || bytes <= memory_budget(control)
  if (length(dim(x)) < 2 || fits || (!is_packed && length(needs_dense) > 0)) {
    return(check_array(x))
  }
  if (length(needs_dense) > 0) refuse_lazy(needs_dense[1], x, bytes, control)
  x <- if (is_sparse(x)) sparse_entries(x) else new_chunks(x)
  check_memory(x, integer(), control)
  runtime$tick("Reading the array")
  x <- measure_cells(x, runtime)
  check_lazy_values(x)
  check_cells(x, "x")
}

refuse_lazy <- function(option, x, bytes, control) {
  abort(
    "{.code {option}} needs the whole {format_shape(dim(x))} array in memory. That takes about
     {format_bytes(bytes)}, and the budget is {format_bytes(memory_budget(control))}.",
    "Leave that option out, or fit with {.code control = coco_control(memory =
     {round_up(bytes)})}."
  )
}

check_lazy_values <- function(x) {
  size <- max(abs(check_values(if (x$moments$observed > 0) x else NA, "x")))
  if (size > 1e140 || (size > 0 && size < 1e-140)) {
    abort(
      "The values of {.arg x} reach {signif(size, 2)}, whose square cannot be summed.",
      "Multiply {.arg x} by a constant; the clusters stay the same."
    )
  }
}

# The least and the greatest observed cell, with Inf and -Inf for none. Of a sparse array, the
# listed cells.
value_range <- function(x) {
  if (inherits(x, "coco_chunks")) {
    return(x$range)
  }
  if (is_lazy(x)) x <- c(x$values, if (!is.null(x$background)) 0)
  cpp_range(x)
}

# Refuses what does not fit even when contracted. The modes `whole` are not clustered.
check_memory <- function(x, whole, control) {
  shape <- dim(x)
  listed <- if (inherits(x, "coco_entries")) length(x$values) else 0
  held <- 2000 * sum(shape) + listed * (32 + 4 * length(shape))
  least <- replace(pmin(shape, 2), whole, shape[whole])
  solved <- solver_bytes(least, replace(least - 1, whole, 0))
  budget <- memory_budget(control)
  if (solved > budget || (held + solved > budget && held > 64 * small_array)) {
    abort(
      "Even contracted, this {format_shape(shape)} array needs about
       {format_bytes(held + solved)}, and the budget is {format_bytes(budget)}.",
      if (length(whole) > 0 && solved > held) "Modes that are not clustered cannot be contracted.",
      "Use {.code control = coco_control(memory = {round_up(held + solved)})}, or keep fewer
       slices."
    )
  }
}

round_up <- function(bytes) format(signif(1.06 * bytes, 2), scientific = TRUE)
