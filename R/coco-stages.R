# The stages of a fit, from the transformed array to the chosen clusters.

fit_format <- 2L

# `fit` holds the array and the checked settings.
complete_fit <- function(fit, weights, k, gamma, criterion, refine, runtime) {
  geometry <- fit_geometry(fit)
  preparation <- fit_preparation(fit$x, fit$loss, fill = TRUE, runtime, centred = !geometry$unit)
  fit$n_missing <- count_missing(fit$x)
  if (fit$n_missing > 0 && is.null(preparation$model)) fit$missing <- "mask"
  data <- prepare_data(fit$x, preparation, fit$missing, runtime, fit$tie)
  survey <- survey_modes(data$filled, weights, fit$modes, geometry, runtime)
  data$filled <- NULL
  fit <- structure(class = "coco_fit", c(fit, list(
    weights = survey$weights,
    weights_given = !is.character(weights),
    coordinates = survey$coordinates,
    trees = stats::setNames(lapply(survey$trees, scale_tree, preparation$scale), mode_names(fit$x)),
    grid_given = !is.null(gamma),
    threshold = preparation$threshold * preparation$scale,
    completion = if (fit$n_missing > 0) list(rank = preparation$model$rank),
    preparation = preparation
  )))
  if (needs_contraction(fit)) {
    data$cutters <- mode_cutters(fit, runtime)
    fit$fine <- data$fine <- fine_levels(fit, data$cutters, runtime)
    data <- contract_data(data, runtime)
  }
  fit$steps <- as_steps(solve_steps(fit, data, gamma, runtime), preparation, gamma)
  select_fit(fit, data, k, gamma, criterion, refine, runtime)
}

solve_steps <- function(fit, data, gamma, runtime) {
  runtime$tick("Solving the path")
  cells <- cell_count(fit$x)
  with_solver(data, fit$weights$graphs, fit$control, runtime, function(solver) {
    if (is.null(gamma)) {
      plan <- selection_plan(fit$coordinates, cells, cells - fit$n_missing, fit$fine)
      pass_last_fusion(trace_path(solver, plan))
    } else {
      trace_grid(solver, standard_gamma(gamma, fit$preparation))
    }
  })
}
