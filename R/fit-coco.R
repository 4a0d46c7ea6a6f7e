#' Co-cluster an array
#'
#' Groups the slices of every mode of `x` at once, says whether they form real groups, and certifies
#' the convex estimate behind them (Chi et al., 2020). The result is deterministic, and does not
#' depend on the order of the slices.
#'
#' `coco()` denoises each mode's slices, links each to its nearest neighbours, and lets convex
#' clustering fuse them into a tree. Tests say whether a mode has groups, and pick a level of its
#' tree. Each mode gets the penalty that stops at that level, and the convex problem on the whole
#' array is solved and certified. A mode with groups or blocks reports that solution's clusters,
#' with strays joined to a neighbour and blocks polished. Other modes report a cut of their own
#' tree, or runs if `ordered`.
#'
#' | question | arguments |
#' |---|---|
#' | What are the cells? | `transform`, `precision`, `missing`, `loss` |
#' | What should not count? | `center`, `scale`, `adjust`, `flip` |
#' | What is clustered, and how finely? | `modes`, `k`, `lead`, `tie`, `ordered` |
#' | Which estimator? | `weights`, `gamma`, `criterion`, `refine`, `control` |
#'
#' `coco(x, weights = "paper", refine = FALSE)` is the published method.
#' `vignette("method", "cvxcoclust")` compares the two.
#'
#' @param x A numeric or logical array of order 2 or more, with `NA` for missing cells. A data
#'   frame, the result of [coco_bind()] and the classes listed in [as_tensor()] also work.
#' @param transform A string: `"none"`; `"counts"` for counts, presences and links; `"rates"` for
#'   rates whose denominators are the `precision`; or `"mixed"` for a data frame with factors.
#' @param precision An array like `x`, or `NULL`: how much evidence each cell rests on, such as its
#'   number of trials. 0 means missing.
#' @param missing A string: `"impute"` or `"mask"`.
#' @param loss A string: `"squared"`, or `"huber"` to resist outlying cells.
#' @param center,scale Names or numbers of the modes whose slices are each brought to mean 0, and
#'   for `scale` to standard deviation 1, or `NULL`. Centre variables that share a unit, such as
#'   genes. Scale them only if their units differ, since that gives noise as much say as signal.
#' @param adjust A list named by mode, or `NULL`. Each element is a data frame of covariates, such
#'   as batch or age, with a row per slice, or one such vector. Their effects are removed.
#' @param flip Names or numbers of the modes whose slices may change sign, such as the reverse-keyed
#'   items of a questionnaire, or `NULL`.
#' @param modes Names or numbers of the modes to cluster, or `NULL` for all. The others keep one
#'   cluster per slice.
#' @param k Whole numbers or `NULL`: the number of clusters of each mode, by position or by mode
#'   name; fewer unnamed ones go with `modes`. The count of a mode that is `NA` or not named is
#'   chosen from the data.
#' @param lead Names or numbers of the modes that lead, which the others then follow. `NULL` finds
#'   them, and `FALSE` clusters each mode alone.
#' @param tie Names or numbers of two modes that list the same objects, such as the two ends of a
#'   network's links. `NULL` ties the modes in which `x` is symmetric, and `FALSE` ties none.
#' @param ordered Names or numbers of the modes whose clusters must be runs of consecutive slices,
#'   such as hours or doses, or `NULL`.
#' @param weights A string (`"adaptive"`, `"paper"` or `"uniform"`), or an object from
#'   [coco_weights()] or [as_coco_weights()].
#' @param gamma Numbers, 0 or more, in the units of `x`: one penalty, or a grid to select from.
#'   `NULL` leaves it to the fit: see Selecting gamma.
#' @param criterion A string: `"ebic"` or `"holdout"`, to select gamma. With the default weights it
#'   is used only if you name it, or give a grid.
#' @param refine Which clusters are reported: `TRUE` for those described above, `FALSE` for exactly
#'   those of the convex estimate, or `"blocks"` for the checkerbox that fits best, which on real
#'   data has many small clusters. `NULL` means `TRUE` unless `gamma` is given.
#' @param control A list from [coco_control()].
#'
#' @section What kind of structure a mode has:
#' `fit$structure` records the verdict, and `tidy(fit, "modes")` the strength of the tests.
#'
#' * `"none"`: its slices differ no more than noise does, and form one cluster.
#' * `"blocks"`: a few distinct clusters leave only noise, as in the paper's model.
#' * `"groups"`: there are gaps between groups, round or curved, that have a spread of their own.
#' * `"continuum"`: the slices differ without gaps, so any clusters are cuts of convenience.
#' * `"undecided"`: the tests cannot tell. The clusters are the best guess, and may be one.
#'
#' The modes with the clearest gaps *lead*. [coco_levels()] lists the other levels of their trees,
#' and `k` picks from that list. A finer level that stands out is in `coco_clusters(fit, level =
#' 2)`.
#'
#' The other modes *follow*, and their clusters are *modules*: slices that differ between the
#' leaders' clusters in the same way, such as the genes that are high in the liver. Slices that do
#' not differ are the *background*. Followers print as "modules", and any groups of theirs count as
#' undecided. Tied modes, and modes with your own graph, do not follow.
#'
#' @section What is certified:
#' The duality gap certifies the convex estimate, whose clusters `refine = FALSE` returns. The
#' printed fit says where each mode's clusters come from, and counts the slices in which they differ
#' from the estimate. It says "a cut" for a continuum, for modules, for a `k` other than the chosen
#' count, and where the estimate has lost one of the groups.
#'
#' @section Selecting gamma:
#' The default weights come with their gamma. For other weights, for a grid, and whenever you name a
#' `criterion`, a path of gammas is solved and the criterion selects one.
#'
#' `"ebic"` minimises the extended BIC, \eqn{n \log(RSS / n) + 2 \, df \log n}, for \eqn{n} observed
#' cells and \eqn{df} co-clusters, among steps with \eqn{df \le n / 2}. `"holdout"`
#' solves the path again without a fixed tenth of the cells, finds the simplest partition that
#' predicts them within a standard error of the best, and takes the step with the nearest counts.
#'
#' @section Transformations:
#' The steps come in this order: `transform`, `adjust`, `center`, `scale`, `flip`. Block means,
#' plots, gamma and the objective are on the transformed scale, and
#' [`units = "original"`][coef.coco_fit] goes back.
#'
#' `"counts"` divides each cell by the product, over the modes, of `(1 + total / mean total) / 2`
#' for its slice, and takes the square root. This hides groups that differ only in their totals, so
#' it is only ever suggested; `transform = "none"` silences that. Before counts are centred, scaled
#' or adjusted, the slices are brought to one mean, so that depth does not return.
#'
#' With a `precision`, a cell weighs `1 / (tau + 1 / precision)`. The fit estimates `tau`, the
#' cell's own deviation from its block, so that busy cells do not decide everything. It cannot go
#' with counts, tables or Huber's loss. See `vignette("rates", "cvxcoclust")`.
#'
#' `"mixed"` gives each level of a factor a column of 0 and 1, and each number, date or ordered
#' factor the variance 1/2. A variable counts as far as it agrees with the others, so a pattern in
#' one variable alone makes no cluster. Identifiers are named and left out. See
#' `vignette("tables", "cvxcoclust")`.
#'
#' `adjust` takes from every fibre along the mode, such as one gene across the samples, a linear
#' model of the covariates. Rows are matched to the slices by name. If the mode has gaps, the
#' effects are estimated within its clusters, and a warning says when the two cannot be told apart.
#' A cluster that is exactly a batch is removed with it, unseen.
#'
#' Under `scale`, a constant slice becomes zero. Several modes are scaled in turn, for up to 50
#' rounds, or 4 past a million cells. `flip` centres the slices, and reverses those that point
#' against their closest relatives; it cannot go with counts or tied modes. Tied modes need the same
#' slices in the same order, and an `ordered` mode its slices in their order. See
#' `vignette("design", "cvxcoclust")`.
#'
#' @section Missing cells and outliers:
#' `"impute"` solves the problem on an array filled by a low-rank model, as in [coco_complete()].
#' `"mask"` leaves missing cells out of the loss, which is slower, and is implied by a `precision`.
#' Either way, tests and block means count observed cells only. The label of a slice with none
#' carries no information.
#'
#' Huber's loss is quadratic up to a threshold and linear beyond. The threshold is 1.345 robust
#' standard deviations of the residuals from a low-rank fit, which count as at least 5% of the
#' spread of the data. The tests see large residuals clamped, and block means are Huber's estimates.
#' The gap is relative to an objective that includes the outliers' cost, so lower `tol` if they are
#' thousands of times the signal.
#'
#' @section Cells that are not data:
#' A warning says what was seen, and nothing is changed, when:
#'
#' * a round value such as -999 recurs far from all others, as a code for a missing value does;
#' * a slice called "total", "sum" or "all" adds up to as much as the others together;
#' * a slice has the name that HTSeq or STAR gives to unassigned reads, such as `__no_feature`;
#' * two modes of one length have a triangle that is all blank or zero;
#' * the first of a table's named columns only numbers the rows;
#' * one slice holds nearly all the variance.
#'
#' The last two are not checked in an array that stays sparse or is read in chunks: see
#' `vignette("large", "cvxcoclust")`.
#'
#' @return A list of class `coco_fit`. Read it with [coco_clusters()], [`coef()`][coef.coco_fit],
#'   `summary()`, `plot()` and `tidy()`, and make another choice from it with [coco_select()]. It
#'   can be saved with [saveRDS()]. Its fields include:
#'   * `structure`: the verdict on each mode, or `NA` where no test was made.
#'   * `lead`: for each mode, whether it leads.
#'   * `background`: for each mode, the cluster that is its background, or `NA`.
#'   * `signs`: for each mode in `flip`, 1 or -1 per slice.
#'   * `gamma`: the selected penalty.
#'   * `partition`: `"convex"`, `"refined"`, or `"cut"` for a given `k`.
#'   * `convex`: the certified solution's `clusters`, `objective`, `gap`, `iterations` and
#'     `converged`, as in [coco_solve()]. Its `scope` is `"whole"`, or `"contracted"` if the gap
#'     holds only given the fusions made to save memory, or `"tamed"` where Huber's loss was
#'     approximated: see `vignette("large", "cvxcoclust")`.
#'   * `transform`, `scale`, `center`, `adjust`, `flip`, `ordered` and `tie`: as applied, with modes
#'     by number, or in `adjust` by name.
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
#'
#' # Runs of hours
#' coco(nyc_departures, ordered = "hour")
coco <- function(x, k = NULL, gamma = NULL, weights = "adaptive", modes = NULL, criterion = "ebic",
                 refine = NULL, missing = "impute", loss = "squared", control = coco_control(),
                 transform = "none", scale = NULL, tie = NULL, lead = NULL, center = NULL,
                 adjust = NULL, flip = NULL, ordered = NULL, precision = NULL) {
  runtime <- new_runtime(check_control(control))
  unasked <- base::missing(transform) && length(c(scale, center, adjust, flip)) == 0
  criterion <- new_request(NULL, gamma, if (!base::missing(criterion)) criterion, refine)$criterion
  assay <- names(assays_of(x))[1]
  input <- as_tables(x, transform)
  weighs <- has_precision(x, precision)
  check_precision_use(weighs, transform, loss, input$layout)
  needs_dense <- dense_options(criterion, refine, loss, input$layout)
  x <- hold_weighted(input$x, precision, transform, control, runtime, needs_dense)
  settings <- new_settings(
    x, weights, modes, missing, loss, control, transform, scale, tie, lead, center, adjust, flip,
    ordered, assay, input$layout, runtime
  )
  request <- new_request(check_k(k, x, settings$modes, settings$tie), gamma, criterion, refine)
  warn_empty_slices(x, runtime)
  if (settings$transform == "rates") warn_events(x)
  if (unasked && !weighs && is.null(input$layout)) suggest_counts(x, runtime)
  fit_array(x, settings, request, runtime)
}
