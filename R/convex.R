# The convex problem: its weights, the steps that were solved, and the certified one.

# * `weights`, and the `steps` with their table, the `path`.
# * `gamma` and `solution`: of the selected step.
# * `chosen_by`: "levels", the "criterion" or the "user". `at_edge`: is it at the edge of a grid?
# * `extent`: the steps are the whole "path", the user's "grid", or "some" of the path.
# * `fine`: the fusions that were made only to save memory, or NULL.
# `selection` is from select_step().
new_convex <- function(cells, weights, selection, criterion, extent, fine) {
  step <- selection$steps[[selection$pick]]
  list(
    weights = weights, steps = selection$steps,
    path = path_table(selection$steps, cells, criterion, selection$pick), gamma = step$gamma,
    solution = as_convex(step, cells$x, cells$preparation, !is.null(fine)),
    chosen_by = selection$chosen_by, criterion = criterion, at_edge = selection$at_edge,
    extent = extent, fine = fine
  )
}

# The default weights are solved where they give the chosen levels, unless the `request` has a gamma
# or a criterion. An `earlier` value lends its weights and steps.
solve_convex <- function(cells, modes, choice, settings, request, runtime, earlier = NULL) {
  weights <- if (is.null(earlier)) modes$weights else earlier$weights
  is_unasked <- is.null(request$gamma) && is.null(request$criterion)
  if (is.null(modes$weights) && (is_unasked || is.null(weights))) {
    penalties <- set_penalties(cells, modes, choice, settings, runtime)
    if (is_unasked) {
      return(solve_at_levels(cells, penalties, settings, runtime))
    }
    weights <- penalties$weights
  }
  gamma <- if (is_unasked) weights$tuned$gamma else request$gamma
  if (is.null(gamma) && identical(earlier$extent, "some")) earlier <- NULL
  extent <- c(earlier$extent, if (is.null(gamma)) "path" else if (is_unasked) "some" else "grid")[1]
  fine <- earlier$fine
  if (is.null(earlier) || extent == "some") {
    fine <- fitting_levels(cells, modes$surveys, weights$graphs, settings, runtime)
  }
  problem <- new_problem(cells, weights$graphs, settings, runtime, fine)
  steps <- if (is.null(earlier)) {
    solve_steps(problem, cells, gamma, runtime)
  } else {
    add_steps(earlier$steps, problem, cells, setdiff(gamma, step_gammas(earlier$steps)), runtime)
  }
  criterion <- c(request$criterion, "ebic")[1]
  if (criterion == "holdout") steps <- add_holdout_errors(steps, problem, cells, settings, runtime)
  given <- extent == "grid" || !is.null(gamma)
  selection <- select_step(steps, problem, cells, gamma, criterion, given, runtime)
  if (is_unasked && !is.null(gamma)) selection$chosen_by <- "levels"
  new_convex(cells, weights, selection, criterion, extent, fine)
}

solve_at_levels <- function(cells, penalties, settings, runtime) {
  graphs <- penalties$weights$graphs
  fine <- penalties$groups
  # What is still too large is taken as fused where that is expected.
  for (d in order(-cluster_counts(fine))) {
    if (fits_budget(cluster_counts(fine), graphs, settings$control)) break
    fine[roles_of(d, settings$tie)] <- penalties$guess[d]
  }
  problem <- new_problem(cells, graphs, settings, runtime, fine)
  step <- with_solver(problem, runtime, function(solver) {
    solver$certify(penalties$gamma, penalties$guess)
  })
  assumed <- if (!identical(fine, penalties$groups)) fine
  steps <- as_steps(list(step), cells$preparation)
  selection <- list(steps = steps, pick = 1, chosen_by = "levels", at_edge = FALSE)
  new_convex(cells, penalties$weights, selection, "ebic", "some", assumed)
}
