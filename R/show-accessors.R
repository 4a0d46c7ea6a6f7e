#' The clusters of every mode
#'
#' @param fit A `coco_fit` from [coco()].
#'
#' @return A list named by mode. Each element is an integer vector with one label per slice, from 1
#'   to the number of clusters in order of first appearance, and named as the slices are.
#' @export
#' @examples
#' coco_clusters(coco(nyc_departures))
coco_clusters <- function(fit) check_fit(fit)$clusters

#' Block means, fitted values and residuals
#'
#' @param object A `coco_fit` from [coco()].
#' @param type A string: `"means"` for the mean of each cell's co-cluster, or `"convex"` for the
#'   penalised estimate at the selected gamma, which is shrunk towards the grand mean.
#' @param ... Must be empty.
#'
#' @return `coef()` gives an array with one mean per co-cluster, over its observed cells; `NA` if
#'   it has none. `fitted()` and `residuals()` give arrays like the data. A missing cell has no
#'   residual, but has the fitted value of its co-cluster.
#' @export
#' @examples
#' fit <- coco(iris3, k = c(2, 3, 2))
#' coef(fit)
#' sd(residuals(fit))
coef.coco_fit <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)$means
}

#' @rdname coef.coco_fit
#' @export
fitted.coco_fit <- function(object, type = c("means", "convex"), ...) {
  check_dots_empty(...)
  check_fit(object)
  switch(check_choice(type, c("means", "convex")),
    means = expand_blocks(object$means, object$clusters, dimnames(object$x)),
    convex = expand_blocks(object$convex$centres, object$convex$clusters, dimnames(object$x))
  )
}

#' @rdname coef.coco_fit
#' @export
residuals.coco_fit <- function(object, type = c("means", "convex"), ...) {
  object$x - fitted.coco_fit(object, type, ...)
}
