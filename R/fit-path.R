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
coco_path <- function(fit) {
  fit <- check_fit(fit)
  convex <- fit$stages$convex
  if (convex$extent != "some") {
    return(convex$path)
  }
  settings <- fit$stages$settings
  runtime <- fit_runtime(fit)
  cells <- fit_cells(fit, runtime)
  graphs <- fit$weights$graphs
  fine <- fitting_levels(cells, fit_modes(fit, cells, runtime)$surveys, graphs, settings, runtime)
  problem <- new_problem(cells, graphs, settings, runtime, fine)
  steps <- c(convex$steps, solve_steps(problem, cells, NULL, runtime))
  steps <- steps[!duplicated(step_gammas(steps))]
  steps <- steps[order(step_gammas(steps))]
  path_table(steps, cells, "ebic", match(fit$gamma, step_gammas(steps)))
}
