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
#'   `"original"` for that of the data. That undoes `transform`, `scale`, `center`, `adjust` and
#'   `flip`. For counts it squares a mean of square roots, which lies below the mean count, most of
#'   all where counts are small.
#' @param ... Must be empty.
#'
#' @return `coef()` gives an array with one mean per co-cluster, over its observed cells; `NA` if
#'   it has none. `fitted()` and `residuals()` give arrays like the data. A missing cell has no
#'   residual, but has the fitted value of its co-cluster. `coef()` is always on the transformed
#'   scale.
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
fitted.coco_fit <- function(object, type = c("means", "convex"), at = NULL,
                            units = c("transformed", "original"), ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  index <- cells_asked(object, at, 1, "An array of fitted values")
  fitted <- fitted_part(object, check_choice(type, c("means", "convex")), index)
  in_units(fitted, units, object, index)
}

#' @rdname coef.coco_fit
#' @export
residuals.coco_fit <- function(object, type = c("means", "convex"), at = NULL,
                               units = c("transformed", "original"), ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  index <- cells_asked(object, at, 1, "An array of residuals")
  fitted <- stats::fitted(object, type, at, units)
  in_units(dense_cells(take_slices(object$x, index)), units, object, index) - fitted
}

# `cells` are those of the slices `index`, on the transformed scale.
in_units <- function(cells, units, fit, index) {
  is_original <- check_choice(units, c("transformed", "original")) == "original"
  if (is_original) untransform(cells, take_steps(fit$stages$cells$transformation, index)) else cells
}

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
