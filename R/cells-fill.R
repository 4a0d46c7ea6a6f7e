# How a fit fills missing cells.

# The CP model of `x`, which is in standard units. A few blanks hardly move the clusters, so they
# are not worth a search for the rank.
filling_model <- function(x, runtime, is_few = has_few_missing(x)) {
  force(is_few)
  x <- observed_cells(x, runtime)
  # Copies count once. They have the same blanks, for which an unlikely value stands.
  blank <- list(factors = lapply(dim(x), matrix, data = 0, ncol = 1), centre = pi, scale = 0)
  copy_of <- find_copies(fill_cells(x, blank, runtime, c(-Inf, Inf)), NULL, NULL, runtime)
  x <- keep_slices(x, first_copies(copy_of), runtime)
  rank <- min(tuning$sketch_rank, cell_count(x) / max(dim(x)), max(dim(x)))
  model <- if (is_few) cpp_cp_sketch(x, rank, runtime) else cp_fit(x, runtime = runtime)
  model$factors <- Map(function(factor, own) factor[own, , drop = FALSE], model$factors, copy_of)
  model
}

has_few_missing <- function(x) {
  count_missing(x) < tuning$few_missing * cell_count(x) && !is_weighted(x)
}

fill_cells <- function(x, model, runtime, bounds = value_range(x)) {
  apply_steps(x, list(list(kind = "fill", model = model, bounds = bounds)), runtime)
}

needs_filling <- function(x) count_missing(x) > 0 || is_weighted(x)
