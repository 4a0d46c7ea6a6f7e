#' The path of a fit
#'
#' Shows how the clusters of the convex estimate fuse as gamma grows. A default fit solves the
#' problem at one gamma only, so this function solves the rest, which can take several times as long
#' as the fit did. The plots of type `"path"` and `"criterion"` do the same.
#'
#' @param fit A `coco_fit` from [coco()].
#'
#' @return A data frame with one row per gamma, in increasing order:
#'   * `gamma`.
#'   * `k_<mode>`: the number of clusters of each mode.
#'   * `df`: the number of co-clusters.
#'   * `rss`: the residual sum of squares of the convex estimate, over observed cells.
#'   * `ebic`: the criterion, or `NA` where `df` exceeds half of those cells.
#'   * `holdout`, under that criterion only: the mean squared error on the cells left out.
#'   * `gap`, `iterations` and `converged`: the relative duality gap, and how it was reached. The
#'     selected row counts the iterations on the whole array, which can be 0.
#'   * `selected`: `TRUE` in one row.
#'
#'   The selected row's gap is within `tol`, and holds on the whole array unless `fit$convex$scope`
#'   says otherwise. Other rows' gaps hold given that what fused earlier stays fused. In an array of
#'   over 20,000 cells, rows with thousands of co-clusters only lead on to the rest. They stop at a
#'   gap of `1e-3`, and their counts are approximate. `contract = FALSE` in [coco_control()] solves
#'   every row on the whole array to `tol`, and a grid given as `gamma` is always solved to `tol`.
#'   Otherwise the last row lies at about twice the gamma of the last fusion.
#' @export
#' @examples
#' coco_path(coco(iris3))
coco_path <- function(fit) with_whole_path(check_fit(fit))$path

with_whole_path <- function(fit) {
  if (fit$extent != "some") {
    return(fit)
  }
  runtime <- new_runtime(fit$control)
  cells <- fit_cells(fit, runtime)
  fine <- fitting_levels(cells, fit$surveys, fit$weights$graphs, fit, runtime)
  problem <- new_problem(cells, fit$weights$graphs, fit, runtime, fine)
  steps <- c(fit$steps, solve_steps(problem, cells, NULL, runtime))
  steps <- steps[!duplicated(step_gammas(steps))]
  steps <- steps[order(step_gammas(steps))]
  fit$path <- path_table(steps, cells, "ebic", match(fit$gamma, step_gammas(steps)))
  fit
}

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
  c(steps, if (is_split) list(replace(end, "gamma", end$gamma * stride)))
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
