#' Co-cluster an array
#'
#' Groups the slices of every mode of `x` at once, by convex co-clustering (Chi et al., 2020).
#' One call builds the weights, solves a path of penalties `gamma`, selects one, certifies that
#' solution on the whole array, and refines its partition.
#'
#' `coco(x, weights = "paper", refine = FALSE)` is the published method. The default departs from
#' it in its weights and in the refinement; `vignette("method", "cvxcoclust")` says how and why.
#' The result is deterministic, and R's random state is left alone.
#'
#' @param x A numeric or logical array of order 2 or more, with `NA` for missing cells. A table, a
#'   data frame of numbers, a Matrix object and an rTensor tensor also work. For a long table, see
#'   [as_tensor()]. Cells are compared as they are, so put variables on a common scale first.
#' @param k Whole numbers or `NULL`: the number of clusters of each mode, by position or by mode
#'   name; fewer unnamed ones go with `modes`.
#'   A mode that is `NA` or not named is left to the criterion.
#' @param gamma Numbers, 0 or more, in the units of `x`: one penalty, or a grid to select from.
#'   `NULL` takes a path from the first fusions until nothing more can fuse.
#' @param weights A string (`"adaptive"`, `"paper"` or `"uniform"`), or an object from
#'   [coco_weights()] or [as_coco_weights()].
#' @param modes Names or numbers of the modes to cluster, or `NULL` for all. The others get no
#'   penalty and keep one cluster per slice.
#' @param criterion A string: `"ebic"` or `"holdout"`, to select gamma.
#' @param refine `TRUE` or `FALSE`: improve the partition by a local search?
#' @param missing A string: `"impute"` or `"mask"`.
#' @param loss A string: `"squared"`, or `"huber"` to resist outlying cells.
#' @param control A list from [coco_control()].
#'
#' @section Selection:
#' `"ebic"` minimises \eqn{n \log(RSS / n) + 2 \, df \log n}, with \eqn{n} the number of observed
#' cells and \eqn{df} the number of co-clusters. It falls without limit as gamma nears 0, so
#' steps with \eqn{df > n / 2} are never selected. `"holdout"` solves the path again without a fixed
#' tenth of the cells, finds the simplest partition whose block means predict those cells within a
#' standard error of the best, and takes the step with the nearest cluster counts.
#' A pick at the edge of your own grid draws a warning.
#'
#' One gamma seldom suits every mode, so `refine` starts from the selected partition and from
#' cuts of each mode's tree, and moves slices and merges and splits clusters while that lowers
#' \eqn{n \log(RSS / n) + df \log n} plus twice the entropy of the labels. With
#' `refine = FALSE` and no `k`, the partition is exactly that of the convex estimate.
#'
#' With `k`, a mode's tree is cut into exactly that many clusters. Stray slices join their
#' neighbours, unless they lie far enough out to deserve a cluster of their own.
#'
#' The duality gap certifies the convex estimate at the selected gamma. It says nothing about a
#' refinement or a cut.
#'
#' @section Missing cells:
#' `"impute"` solves the problem on an array filled as by [coco_complete()]. `"mask"` solves it
#' with the loss on observed cells only, which is slower; the filled array then serves only for
#' weights and trees. Either way, selection, refinement, block means and residuals count observed
#' cells only.
#'
#' A slice with no observed cell is named in a warning. Its label carries no information: the
#' refinement puts it in the largest cluster, and otherwise it follows its filled values, which
#' are about average.
#'
#' @section Outliers:
#' Huber's loss is quadratic up to a threshold and linear beyond. The threshold is 1.345 robust
#' standard deviations of the residuals from a low-rank fit, which count as at least 5% of the
#' spread of the data. Weights, selection and refinement see the data with large residuals clamped,
#' and block means are Huber's estimates of location. The gap is relative to an objective that
#' includes the outliers' cost, so lower `tol` if they are thousands of times the signal.
#'
#' @return A list of class `coco_fit`. Read it with [coco_clusters()], [coco_path()],
#'   [`coef()`][coef.coco_fit], `summary()`, `plot()` and `tidy()`, and make another choice from it
#'   with [coco_select()]. It can be saved with [saveRDS()]. Its fields include:
#'   * `gamma`: the selected penalty.
#'   * `partition`: `"convex"`, `"refined"` or `"cut"`.
#'   * `convex`: the certified solution's `clusters`, `objective`, `gap`, `iterations` and
#'     `converged`, as in [coco_solve()].
#'   * `weights`: the weights used, as from [coco_weights()].
#'   * `n_missing`: the number of missing cells.
#'   * `threshold`: Huber's threshold, or `Inf`.
#'
#' @references Chi, E. C., Gaines, B. R., Sun, W. W., Zhou, H. and Yang, J. (2020). Provable
#'   convex co-clustering of tensors. *Journal of Machine Learning Research*, 21(214), 1-58.
#' @export
#' @examples
#' set.seed(1)
#' planted <- simulate_checkerbox(list(gene = c(20, 10), region = c(6, 6), time = c(4, 4, 4)), 1)
#' fit <- coco(planted$x)
#' fit
#' adjusted_rand(coco_clusters(fit), planted$clusters)
#'
#' # Three clusters of flowers, with the measurements left as they are
#' flowers <- coco(iris[1:4], k = 3, modes = 1)
#' table(coco_clusters(flowers)[[1]], iris$Species)
coco <- function(x, k = NULL, gamma = NULL, weights = "adaptive", modes = NULL, criterion = "ebic",
                 refine = NULL, missing = "impute", loss = "squared", control = coco_control(),
                 transform = "none", scale = NULL, tie = NULL) {
  runtime <- new_runtime(check_control(control))
  unasked <- base::missing(transform) && is.null(scale)
  check_refine(refine, gamma)
  if (!is.null(gamma)) gamma <- check_gamma(gamma)
  criterion <- check_choice(criterion, criteria)
  missing <- check_choice(missing, c("impute", "mask"))
  loss <- check_choice(loss, c("squared", "huber"))
  needs_dense <- c(
    "loss = \"huber\""[loss == "huber"], holdout_option[criterion == "holdout"],
    blocks_option[identical(refine, "blocks")]
  )
  x <- hold_array(x, control, runtime, needs_dense)
  weights <- check_weights(weights, x)
  modes <- clustered_modes(modes, weights, x)
  check_memory(x, setdiff(seq_along(dim(x)), modes), control)
  transform <- check_transform(transform, x)
  scale <- check_scale(scale, x)
  tie <- check_tie(tie, x, modes, weights)
  k <- check_k(k, x, modes, tie)
  if (!is.character(weights)) weights$graphs[setdiff(seq_along(dim(x)), modes)] <- list(NULL)
  warn_empty_slices(x)
  if (unasked) suggest_counts(x)

  transformed <- transform_array(x, transform, scale, runtime)
  warn_dominant_slice(transformed$x, loss)
  fit <- list(
    x = transformed$x, modes = modes, transform = transform, scale = scale, tie = tie,
    transformation = transformed$steps, loss = loss, missing = missing, control = control
  )
  fit <- complete_fit(fit, weights, k, gamma, criterion, refine, runtime)
  unconverged <- fit$path[!fit$path$converged, ]
  warn_unconverged(unconverged$gamma, unconverged$gap, control)
  fit
}
