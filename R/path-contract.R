# Past the memory budget, the solver gets the array contracted by a fine level of each mode.

needs_contraction <- function(fit) {
  edges <- vapply(fit$weights$graphs, NROW, numeric(1))
  is_lazy(fit$x) || solver_bytes(dim(fit$x), edges) > memory_budget(fit$control)
}

# The best-separated partitions into at most 100 clusters a mode, and fewer where the blocks would
# be too many to solve quickly or to fit the budget.
fine_levels <- function(fit, cutters, runtime) {
  shape <- dim(fit$x)
  free <- lengths(cutters) > 0
  edges <- vapply(fit$weights$graphs, NROW, numeric(1))
  too_many <- function(counts) {
    prod(counts) > 1e5 * sqrt(prod(shape[!free])) ||
      solver_bytes(counts, pmin(edges, counts * (counts - 1) / 2)) > memory_budget(fit$control)
  }
  most <- 100
  counts <- function() ifelse(free, pmin(shape, most), shape)
  while (most > 2 && too_many(counts())) most <- floor(0.9 * most)
  labels <- lapply(shape, seq_len)
  cut <- which(free & shape > most)
  labels[cut] <- for_modes(cut, length(shape), intersect(fit$tie, cut), function(d) {
    best_cut(cutters[[d]], most, runtime)
  })[cut]
  labels
}

# Adds the `blocks` that the solver takes in place of the `target` and the `evidence`. A base array
# can be its own target, which Huber's loss needs.
contract_data <- function(data, runtime) {
  if (is.null(data$fine) || !is.null(data$blocks)) {
    return(data)
  }
  runtime$tick("Contracting the array")
  contract <- function(x) {
    blocks <- block_means(x, data$fine, runtime)
    total <- if (is_lazy(x)) total_squares(x, runtime) else sum(x * x, na.rm = TRUE)
    c(blocks, squares = max(total - sum(blocks$counts * blocks$means^2, na.rm = TRUE), 0))
  }
  data$blocks <- list(
    target = if (is_lazy(data$target)) contract(data$target) else data$target,
    evidence = if (!data$fits_evidence) contract(data$evidence)
  )
  data
}
