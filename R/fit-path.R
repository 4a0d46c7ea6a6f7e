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
#'   * `gap`, `iterations` and `converged`: the relative duality gap, and how it was reached.
#'   * `selected`: `TRUE` in one row.
#'
#'   The selected row is certified as in `fit$convex`. Other rows' gaps hold given that what fused
#'   earlier stays fused. Past 20,000 cells, rows with thousands of co-clusters stop at a gap of
#'   `1e-3`, and their counts are approximate, unless you gave a grid as `gamma`. `contract = FALSE`
#'   in [coco_control()] solves every row in full.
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
