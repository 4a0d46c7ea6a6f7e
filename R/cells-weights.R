# From the cells' precisions to their weights.

# The step that weighs a cell by 1 / (tau + 1 / precision), with mean 1. Tau is how far a cell's
# true value lies from its block's, so that no number of trials makes one cell decide everything. It
# comes from the squared residuals of a low-rank model, regressed on one over the precision.
weigh_step <- function(x, runtime) {
  cells <- observed_cells(x, runtime)
  unit <- mean(cell_weights(cells))
  spread <- unit / cell_weights(cells)
  cells$values <- cells$values / max(abs(cells$values), 1e-300)
  weigh <- function(tau) 1 / (tau + spread)
  rank <- min(tuning$sketch_rank, ceiling(length(spread) / sum(dim(x)) / 4))
  tau <- 1
  for (round in 1:2) {
    model <- cpp_cp_sketch(with_weights(cells, weigh(tau)), rank, runtime)
    fitted <- model$centre + model$scale * cpp_cp_at(cells, model$factors, runtime)
    squares <- (cells$values - fitted)^2
    for (turn in 1:3) {
      parts <- stats::lm.wfit(cbind(1, spread), squares, weigh(tau)^2)$coefficients
      tau <- parts[[1]] / max(parts[[2]], 1e-300, na.rm = TRUE)
      tau <- min(max(tau, 1 / tuning$most_weight), 1e6)
    }
  }
  list(kind = "weigh", tau = tau / unit, scale = 1 / mean(weigh(tau)) / unit)
}
