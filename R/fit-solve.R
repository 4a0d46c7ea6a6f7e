#' The convex estimate at one gamma
#'
#' Gives the certified estimate at your penalty: the array \eqn{U} that minimises
#' \deqn{\frac{1}{2} \|X - U\|_F^2 + \gamma \sum_d \sum_{i < j} w_{d,ij} \|U_{d,i} - U_{d,j}\|_F,}
#' where \eqn{U_{d,i}} is slice \eqn{i} of mode \eqn{d}. Cells that are `NA` drop out of the loss.
#' Tied modes share a graph, and two objects count as fused once their slices are equal in both. Use
#' [coco()] to have gamma chosen, or to transform the cells.
#'
#' @inheritParams coco
#' @param x An array, as for [coco()], but not mixed or bound tables.
#' @param gamma One number, 0 or more: the strength of the penalty, in the units of `x`.
#'
#' @return A list of class `coco_solution`:
#'   * `u`: the minimiser, an array like `x`.
#'   * `clusters`: its partition, as from [coco_clusters()].
#'   * `objective`: the objective at `u`.
#'   * `gap`: the relative duality gap. No array has an objective below `objective * (1 - gap)`.
#'   * `iterations` and `converged`: the steps taken, and whether `gap` reached `tol`.
#'   * `gamma`, and Huber's `threshold` (`Inf` under the squared loss). With that loss, an error
#'     \eqn{r} beyond the threshold \eqn{t} costs \eqn{t |r| - t^2 / 2}.
#' @export
#' @examples
#' solution <- coco_solve(iris3, gamma = 500)
#' solution
#' solution$u[1:3, , "Setosa"]
coco_solve <- function(x, gamma, weights = "adaptive", loss = "squared", control = coco_control(),
                       tie = NULL) {
  warn_unused_precision(x)
  x <- check_array(x)
  if (missing(gamma) || length(gamma) != 1) {
    abort(
      "{.arg gamma} must be one number, not {if (missing(gamma)) 'absent' else describe(gamma)}.",
      "Use {.fn coco} to choose among several."
    )
  }
  gamma <- check_gamma(gamma)
  runtime <- new_runtime(check_control(control))
  settings <- new_settings(
    x, weights,
    missing = "mask", loss = loss, tie = tie, control = replace(control, "memory", Inf)
  )
  warn_empty_slices(x)

  preparation <- fit_preparation(x, loss, fill = is.character(weights), runtime)
  cells <- new_cells(x, list(), settings, runtime, preparation)
  problem <- new_problem(cells, build_weights(cells, settings, runtime)$graphs, settings, runtime)
  step <- solve_steps(problem, cells, gamma, runtime)[[1]]
  warn_unconverged(gamma[!step$converged], step$gap, control)

  convex <- as_convex(step, x, preparation)
  structure(
    c(
      list(u = expand_blocks(convex$centres, convex$clusters, dimnames(x))),
      convex[!names(convex) %in% c("centres", "scope")],
      list(gamma = gamma, threshold = preparation$threshold * preparation$scale)
    ),
    class = "coco_solution"
  )
}

#' @export
print.coco_solution <- function(x, ...) {
  writeLines(c(
    paste("Convex estimate of a", format_shape(dim(x$u)), "array at gamma =", signif(x$gamma, 4)),
    paste("Clusters:", format_shape(cluster_counts(x$clusters))),
    paste0(
      "Objective ", signif(x$objective, 7), ", relative duality gap ", signif(x$gap, 2), " after ",
      x$iterations, " iterations", if (!x$converged) " (not converged)"
    )
  ))
  invisible(x)
}
