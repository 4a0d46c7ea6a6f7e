#' Co-cluster an array
#'
#' Groups the slices of every mode of `x` at once, by convex co-clustering (Chi et al., 2020). One
#' call builds the weights, solves a path of penalties `gamma`, certifies the solution at one of
#' them, and chooses the clusters of each mode.
#'
#' `coco(x, weights = "paper", refine = FALSE)` is the published method. The default departs from
#' it in its weights and in the choice of clusters; `vignette("method", "cvxcoclust")` says how and
#' why. The result is deterministic, and R's random state is left alone.
#'
#' @param x A numeric or logical array of order 2 or more, with `NA` for missing cells. A data frame
#'   of numbers, a sparse array and the other classes listed in [as_tensor()] also work, and that
#'   function reshapes a long table. Cells are compared as they are: see `transform` and `scale`.
#' @param k Whole numbers or `NULL`: the number of clusters of each mode, by position or by mode
#'   name; fewer unnamed ones go with `modes`.
#'   A mode that is `NA` or not named keeps the clusters that it gets without `k`.
#' @param gamma Numbers, 0 or more, in the units of `x`: one penalty, or a grid to select from.
#'   `NULL` takes a path from the first fusions until nothing more can fuse.
#' @param weights A string (`"adaptive"`, `"paper"` or `"uniform"`), or an object from
#'   [coco_weights()] or [as_coco_weights()].
#' @param modes Names or numbers of the modes to cluster, or `NULL` for all. The others get no
#'   penalty and keep one cluster per slice.
#' @param criterion A string: `"ebic"` or `"holdout"`, to select gamma.
#' @param refine How the clusters are chosen: `TRUE` for each mode apart, `FALSE` for exactly those
#'   of the convex estimate, or `"blocks"` for the checkerbox that fits best. `NULL` means `TRUE`
#'   unless `gamma` is given.
#' @param missing A string: `"impute"` or `"mask"`.
#' @param loss A string: `"squared"`, or `"huber"` to resist outlying cells.
#' @param control A list from [coco_control()].
#' @param transform A string: `"none"`, or `"counts"` for counts, presences and links.
#' @param scale Names or numbers of the modes whose slices are each brought to mean 0 and standard
#'   deviation 1, or `NULL`. Use it for variables in different units.
#' @param tie Names or numbers of two modes that list the same objects, such as the two ends of a
#'   network's links. `NULL` ties the modes in which `x` is symmetric, and `FALSE` ties none.
#'
#' @section Choosing the clusters:
#' By default each mode is found to be one of four kinds, which `fit$structure` records:
#'
#' * `"none"`: its slices differ only by noise, and form one cluster.
#' * `"blocks"`: a few clusters leave only noise, as in the paper's model. They are those that fit
#'   best.
#' * `"groups"`: there are gaps between groups that have a spread of their own.
#' * `"continuum"`: the slices differ without gaps. They are cut into 2 to 8 clusters.
#'
#' Cuts of the mode's trees and levels of the convex path compete by how well they separate the
#' slices. [coco_levels()] lists the winner for each count, and `k` picks from that list.
#'
#' `refine = "blocks"` moves slices, and merges and splits clusters, while that lowers
#' \eqn{n \log(RSS / n) + df \log n} plus twice the entropy of the labels. On real data it finds
#' many small clusters.
#'
#' The duality gap certifies the convex estimate at the selected gamma. It says nothing about
#' clusters that differ from that estimate's.
#'
#' @section Selecting gamma:
#' `"ebic"` minimises \eqn{n \log(RSS / n) + 2 \, df \log n}, with \eqn{n} the number of observed
#' cells and \eqn{df} the number of co-clusters. It falls without limit as gamma nears 0, so
#' steps with \eqn{df > n / 2} are never selected. `"holdout"` solves the path again without a fixed
#' tenth of the cells, finds the simplest partition whose block means predict those cells within a
#' standard error of the best, and takes the step with the nearest cluster counts.
#' A pick at the edge of your own grid draws a warning.
#'
#' @section Counts, units and networks:
#' `transform = "counts"` divides each cell by the product, over the modes, of its slice's total
#' plus that mode's mean total, and takes the square root. Slices are then compared by direction
#' alone. This hides groups that differ only in their totals, so it is never applied unasked. When
#' the data look like counts with uneven totals a message suggests it, which `transform = "none"`
#' silences.
#'
#' `scale` comes after `transform`. A slice that is constant, or is so but for rounding, becomes
#' zero. Several modes are scaled in turn, until they agree or for 50 rounds.
#'
#' Block means, fitted values, residuals, markers, plots, gamma and the objective are all on the
#' transformed scale. `tidy(fit, "coclusters")` and `summary()` also give the totals of counts.
#'
#' Tied modes must have the same slices in the same order. They get one graph and one partition,
#' from the evidence of both, so a directed network is clustered by its links in and out. The
#' diagonal may be `NA`. See `vignette("counts", "cvxcoclust")`.
#'
#' @section Large arrays:
#' Past the memory budget of [coco_control()], a sparse array stays sparse, a `DelayedArray` is read
#' in chunks, and the solver works on a contracted array. See `vignette("large", "cvxcoclust")`.
#'
#' @section Missing cells:
#' `"impute"` solves the problem on an array filled as by [coco_complete()]. `"mask"` solves it
#' with the loss on observed cells only, which is slower; the filled array then serves only for
#' weights and trees. Either way, selection, block means and residuals count observed
#' cells only.
#'
#' A slice with no observed cell is named in a warning. Its label carries no information: among
#' blocks it joins the largest cluster, and otherwise it follows its filled values, which are about
#' average.
#'
#' @section Cells that are not data:
#' A warning says what was seen, and nothing is changed, when:
#'
#' * a round value such as -999 recurs far from all others, as a code for a missing value does;
#' * a slice is the sum or the mean of the others, or the sum of those before or after it;
#' * a few slices of the longest mode hold far more counts than the rest, as unassigned reads do;
#' * two modes of one length have a triangle that is all blank or zero;
#' * a named column only numbers the rows, or a table of numbers looks like a long one;
#' * one slice or cell holds nearly all the variance.
#'
#' The last two are not checked in an array that stays sparse or is read in chunks.
#'
#' @section Outliers:
#' Huber's loss is quadratic up to a threshold and linear beyond. The threshold is 1.345 robust
#' standard deviations of the residuals from a low-rank fit, which count as at least 5% of the
#' spread of the data. Weights and selection see the data with large residuals clamped,
#' and block means are Huber's estimates of location. The gap is relative to an objective that
#' includes the outliers' cost, so lower `tol` if they are thousands of times the signal.
#'
#' @return A list of class `coco_fit`. Read it with [coco_clusters()], [coco_path()],
#'   [`coef()`][coef.coco_fit], `summary()`, `plot()` and `tidy()`, and make another choice from it
#'   with [coco_select()]. It can be saved with [saveRDS()]. Its fields include:
#'   * `structure`: the kind of each mode, as above. It is `NA` for a mode that was not clustered,
#'     and where `gamma` made the choice needless.
#'   * `gamma`: the selected penalty.
#'   * `partition`: `"convex"`, `"refined"`, or `"cut"` for a given `k`.
#'   * `convex`: the certified solution's `clusters`, `objective`, `gap`, `iterations` and
#'     `converged`, as in [coco_solve()]. Its `scope` is `"whole"`, or `"contracted"` if the gap
#'     holds only given the fusions made to save memory.
#'   * `transform`, `scale` and `tie`: as applied, with modes by number.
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
#'
#' # Variables in different units, and a symmetric table
#' coco(mtcars, scale = 2)
#' coco(eurodist)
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
  assay <- names(assays_of(x))[1]
  x <- hold_array(x, control, runtime, dense_options(criterion, refine, loss))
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
  warn_dominant_slice(transformed$x, loss, runtime)
  fit <- list(
    x = transformed$x, modes = modes, transform = transform, scale = scale, tie = tie,
    transformation = transformed$steps, loss = loss, missing = missing, control = control,
    assay = assay
  )
  fit <- complete_fit(fit, weights, k, gamma, criterion, refine, runtime)
  unconverged <- fit$path[!fit$path$converged, ]
  warn_unconverged(unconverged$gamma, unconverged$gap, control)
  fit
}
