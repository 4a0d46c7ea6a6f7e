# The steps of a path, and their table.

# The steps at `gamma`, or of the whole path if that is NULL. Their `gamma` is in the units of the
# data, and the rest in standard units. A step that has been certified has `centres`.
solve_steps <- function(problem, cells, gamma, runtime) {
  runtime$tick("Solving the path")
  steps <- with_solver(problem, runtime, function(solver) {
    given <- standard_gamma(gamma, cells$preparation)
    if (length(given) == 0) {
      pass_last_fusion(trace_path(solver, selection_plan(cells, problem$fine)))
    } else if (length(given) == 1) {
      list(solver$certify(given, lapply(dim(cells$x), seq_len)))
    } else {
      trace_grid(solver, given)
    }
  })
  as_steps(steps, cells$preparation, gamma)
}

as_steps <- function(steps, preparation, gamma = NULL) {
  if (is.null(gamma)) gamma <- step_gammas(steps) * preparation$scale
  if (!all(is.finite(gamma))) {
    abort(
      "The values of {.arg x} spread over {signif(preparation$scale, 2)}, so gamma overflows.",
      "Divide {.arg x} by a constant; the clusters stay the same."
    )
  }
  Map(function(step, value) replace(step, "gamma", value), steps, gamma)
}

step_gammas <- function(steps) vapply(steps, `[[`, numeric(1), "gamma")

certify_step <- function(problem, cells, step, runtime) {
  certified <- with_solver(problem, runtime, function(solver) {
    solver$certify(standard_gamma(step$gamma, cells$preparation), step$labels)
  })
  certified$gamma <- step$gamma
  replace(step, names(certified), certified)
}

# A path ends where nothing is left to fuse. If the certificate has split that `end`, it lies
# further on. It has no penalty, so its figures hold at any gamma.
keep_end <- function(steps, end) {
  last <- steps[[length(steps)]]
  is_split <- last$converged && last$gamma > 0 && any(last$counts > end$counts)
  c(steps, if (is_split) list(replace(end, "gamma", end$gamma * tuning$path_stride)))
}

# The `steps` and those at the new `gammas`, each solved from the step below it.
add_steps <- function(steps, problem, cells, gammas, runtime) {
  for (gamma in gammas) {
    below <- sum(step_gammas(steps) < gamma)
    guess <- if (below > 0) steps[[below]]$labels else lapply(dim(cells$x), seq_len)
    step <- certify_step(problem, cells, list(gamma = gamma, labels = guess), runtime)
    steps <- append(steps, list(step), after = below)
  }
  steps
}

path_table <- function(steps, cells, criterion, selected = 0) {
  column <- function(name) unlist(lapply(steps, `[[`, name))
  counts <- matrix(column("counts"), nrow = length(steps), byrow = TRUE)
  df <- apply(counts, 1, prod)
  scale <- cells$preparation$scale
  list2DF(c(
    list(gamma = column("gamma")),
    stats::setNames(split(counts, col(counts)), paste0("k_", mode_names(cells$x))),
    list(
      df = df, rss = column("rss") * scale * scale,
      ebic = ebic(column("rss"), df, cell_count(cells$x) - cells$n_missing, scale)
    ),
    if (criterion == "holdout") list(holdout = column("holdout") * scale * scale),
    lapply(c(gap = "gap", iterations = "iterations", converged = "converged"), column),
    list(selected = seq_along(df) == selected)
  ))
}
