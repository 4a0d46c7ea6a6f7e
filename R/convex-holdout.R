# Selection by the error on cells left out.

# The path without the held-out cells has its fusions at slightly other gammas. So its simplest
# partition within a standard error of the best only sets the cluster counts to look for.
pick_by_holdout <- function(steps, eligible) {
  field <- function(name) vapply(steps, function(step) prod(step[[name]]), numeric(1))
  close <- which(field("holdout") <= min(field("holdout")) + field("holdout_margin"))
  wanted <- steps[[close[which.min(field("holdout_counts")[close])]]]$holdout_counts
  distance <- vapply(steps[eligible], function(step) sum(abs(log(step$counts / wanted))), 1)
  nearest <- eligible[distance == min(distance)]
  nearest[which.min(field("holdout")[nearest])]
}

# A tenth of the observed cells, scattered by a hash of their position once the slices are sorted by
# their `places`.
holdout_cells <- function(x, places) {
  sorted <- c(take_slices(array(seq_along(x), dim(x)), lapply(places, order)))
  observed <- which(!is.na(x[sorted]))
  if (length(observed) < 10) {
    abort(
      "{.code criterion = \"holdout\"} needs 10 observed cells, and {.arg x} has
       {length(observed)}.",
      "Use {.code criterion = \"ebic\"}."
    )
  }
  prime <- 67108859
  hash <- observed %% prime
  for (round in 1:3) hash <- (hash * hash + 40503 * hash + observed) %% prime
  sort(sorted[observed[order(hash)[seq_len(length(observed) %/% 10)]]])
}

# Gives each step the mean squared error, on the held-out cells, of the block means fitted
# without them, and the standard error of its difference from the best step's.
add_holdout_errors <- function(steps, problem, cells, settings, runtime) {
  if (!any(vapply(steps, function(step) is.null(step$holdout), TRUE))) {
    return(steps)
  }
  held <- holdout_cells(cells$x, cells$copy_of)
  training <- training_cells(cells, held, settings, runtime)
  graphs <- training_graphs(problem$graphs, training, settings, runtime)
  runtime$tick("Solving the path without the held-out cells")
  gammas <- standard_gamma(step_gammas(steps), cells$preparation)
  # Where the fit's own path has fused everything, so must this one.
  if (isTRUE(steps[[length(gammas)]]$exhausted)) gammas[length(gammas)] <- 1e300
  problem <- new_problem(training, graphs, settings, runtime, problem$fine)
  trained <- with_solver(problem, runtime, function(solver) trace_grid(solver, gammas))
  failed <- !vapply(trained, `[[`, TRUE, "converged")
  gaps <- vapply(trained, `[[`, numeric(1), "gap")
  warn_unconverged(step_gammas(steps)[failed], gaps[failed], settings$control)

  grand_mean <- mean(training$evidence, na.rm = TRUE)
  squares <- lapply(trained, function(step) {
    means <- block_means(training$evidence, step$labels, runtime)$means
    means[is.na(means)] <- grand_mean
    weights <- if (is_weighted(cells$x)) cell_weights(cells$x)[held] else 1
    weights * (cells$evidence[held] - expand_blocks(means, step$labels)[held])^2
  })
  errors <- vapply(squares, mean, numeric(1))
  best <- squares[[which.min(errors)]]
  Map(function(step, twin, own, error) {
    margin <- sqrt(mean((own - best - error + min(errors))^2) / length(held))
    step[c("holdout", "holdout_margin", "holdout_counts")] <- list(error, margin, twin$counts)
    step
  }, steps, trained, squares, errors)
}

training_cells <- function(cells, held, settings, runtime) {
  preparation <- cells$preparation
  preparation$model <- filling_model(replace(cells$evidence, held, NA), runtime, is_few = FALSE)
  new_cells(replace(cells$x, held, NA), cells$transformation, settings, runtime, preparation)
}

# Weights that the fit built have seen the held-out cells, so they are built anew.
training_graphs <- function(graphs, training, settings, runtime) {
  if (!is.character(settings$weights)) {
    return(graphs)
  }
  build_weights(training, settings, runtime)$graphs
}
