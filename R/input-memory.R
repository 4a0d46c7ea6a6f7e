# How an array is held, within the memory budget.

# `x` as a checked base array or, if that would not fit the budget, as a lazy one. `needs_dense`
# comes from dense_options(). A list of observed cells stays one unless it is small or must be
# dense, since its dense form would have to be filled.
hold_array <- function(x, control, runtime, needs_dense = NULL) {
  x <- read_sparse_seed(unwrap_container(x, "x"), control$memory)
  is_packed <- is_sparse(x) || inherits(x, "DelayedArray")
  if (!is_packed && is.object(x)) x <- plain_array(x, "x")
  cells <- cell_count(x)
  bytes <- if (is_packed) usual_solver_bytes(dim(x)) else 48 * cells
  may_be_dense <- !lists_observed(x) || length(needs_dense) > 0
  fits <- cells <= small_array || (may_be_dense && bytes <= control$memory)
  if (length(dim(x)) < 2 || fits || (!is_packed && length(needs_dense) > 0)) {
    return(check_array(x))
  }
  # Outliers can be tamed in any form.
  needs_dense <- setdiff(needs_dense, huber_option)
  if (length(needs_dense) > 0) refuse_lazy(needs_dense[1], x, bytes, control)
  x <- if (is_sparse(x)) sparse_entries(x) else new_chunks(x)
  check_memory(x, integer(), control)
  runtime$tick("Reading the array")
  x <- measure_cells(x, runtime)
  check_lazy_values(x)
  check_cells(x, "x", runtime)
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
