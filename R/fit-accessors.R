#' The clusters of every mode
#'
#' @param fit A `coco_fit` from [coco()].
#' @param level The number 1 or 2. Level 2 divides some clusters further, such as species into
#'   breeds. It equals level 1 in a mode where nothing finer stands out.
#'
#' @return A list named by mode. Each element is an integer vector with one label per slice, from 1
#'   to the number of clusters in order of first appearance, and named as the slices are.
#' @export
#' @examples
#' coco_clusters(coco(nyc_departures))
coco_clusters <- function(fit, level = 1) {
  fit <- check_fit(fit)
  if (!is_number(level) || !level %in% 1:2) {
    abort("{.arg level} must be 1 or 2, not {describe(level)}.")
  }
  if (level == 2 && !is.null(fit$finer)) fit$finer else fit$clusters
}

#' Block means, fitted values and residuals
#'
#' @param object A `coco_fit` from [coco()].
#' @param type A string: `"means"` for the mean of each cell's co-cluster, or `"convex"` for the
#'   penalised estimate at the selected gamma, which is shrunk towards the grand mean.
#' @param at A named list that keeps only some slices of some modes, by name or position, such as
#'   `list(gene = 1:100)`. `NULL` keeps all cells, and is refused past the size limit of
#'   [as_tensor()].
#' @param units A string: `"transformed"` for the scale on which the cells were clustered, or
#'   `"original"` for that of the data.
#' @param ... Must be empty.
#'
#' @section Original units:
#' `coef()` averages the cells as they were given, weighted by any `precision`. That is a block's
#' pooled rate, or its mean count. A mixed table or bound ones get each cluster's mean of every
#' column: the share of a level, the mean of a number, or the mean rank in an ordered factor.
#'
#' `fitted()` undoes the transformation. For counts it gives expected counts instead: each block's
#' total, shared out by the totals of its slices. With `type = "convex"` the blocks are those of the
#' convex estimate.
#'
#' @return `coef()` gives an array with one mean per co-cluster, over its observed cells; `NA` if
#'   it has none. `fitted()` and `residuals()` give arrays like the data. A missing cell has no
#'   residual, but has the fitted value of its co-cluster.
#' @export
#' @examples
#' fit <- coco(iris3, k = c(2, 3, 2))
#' coef(fit)
#' sd(residuals(fit))
#' coef(coco(warpbreaks, transform = "mixed", k = c(2, NA)), units = "original")
coef.coco_fit <- function(object, units = c("transformed", "original"), ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  if (is_original(units)) original_means(object) else object$means
}

#' @rdname coef.coco_fit
#' @export
fitted.coco_fit <- function(object, type = c("means", "convex"), at = NULL,
                            units = c("transformed", "original"), ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  index <- cells_asked(object, at, 1, "An array of fitted values")
  type <- check_choice(type, c("means", "convex"))
  (if (is_original(units)) original_fitted else fitted_part)(object, type, index)
}

#' @rdname coef.coco_fit
#' @export
residuals.coco_fit <- function(object, type = c("means", "convex"), at = NULL,
                               units = c("transformed", "original"), ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  index <- cells_asked(object, at, 1, "An array of residuals")
  fitted <- stats::fitted(object, type, at, units)
  cells <- with_weights(dense_cells(take_slices(object$x, index)), NULL)
  (if (is_original(units)) in_original_units(cells, object, index) else cells) - fitted
}

is_original <- function(units) check_choice(units, c("transformed", "original")) == "original"

# The positions of the slices in `at`, if a result of `width` values per cell is within the limit.
cells_asked <- function(fit, at, width, what) {
  index <- match_part(at, fit)
  example <- deparse1(stats::setNames(list(1:2), names(fit$clusters)[which.max(dim(fit$x))]))
  check_size(
    prod(lengths(index)) * width, what, paste0("Ask for a part, as in `at = ", example, "`.")
  )
  index
}

fitted_part <- function(fit, type, index) {
  blocks <- if (type == "means") fit$means else fit$convex$centres
  clusters <- if (type == "means") fit$clusters else fit$convex$clusters
  expand_blocks(blocks, Map(`[`, clusters, index), take_dimnames(fit$x, index))
}
