#' Co-cluster an array
#'
#' Groups the slices of every mode of `x` at once, by convex co-clustering (Chi et al., 2020). One
#' call tests each mode for groups, sets a penalty for each mode, solves the convex problem and
#' certifies its solution.
#'
#' `coco(x, weights = "paper", refine = FALSE)` is the published method. The default departs from
#' it in its weights and penalties; `vignette("method", "cvxcoclust")` says how and why. The result
#' is deterministic, and R's random state is left alone.
#'
#' @param x A numeric or logical array of order 2 or more, with `NA` for missing cells. A data frame
#'   of numbers, a sparse array and the other classes listed in [as_tensor()] also work, and that
#'   function reshapes a long table. Cells are compared as they are: see `center`, `scale` and
#'   `transform`.
#' @param k Whole numbers or `NULL`: the number of clusters of each mode, by position or by mode
#'   name; fewer unnamed ones go with `modes`. The count of a mode that is `NA` or not named is
#'   chosen from the data.
#' @param gamma Numbers, 0 or more, in the units of `x`: one penalty, or a grid to select from.
#'   `NULL` leaves it to the fit: see Selecting gamma.
#' @param weights A string (`"adaptive"`, `"paper"` or `"uniform"`), or an object from
#'   [coco_weights()] or [as_coco_weights()].
#' @param modes Names or numbers of the modes to cluster, or `NULL` for all. The others get no
#'   penalty and keep one cluster per slice.
#' @param criterion A string: `"ebic"` or `"holdout"`, to select gamma. With the default weights it
#'   is used only if you name it, or give a grid.
#' @param refine Which clusters are reported: `FALSE` for exactly those of the convex estimate,
#'   `TRUE` for each mode's chosen level after a last pass of moves, or `"blocks"` for the
#'   checkerbox that fits best. `NULL` means `TRUE` unless `gamma` is given.
#' @param missing A string: `"impute"` or `"mask"`.
#' @param loss A string: `"squared"`, or `"huber"` to resist outlying cells.
#' @param control A list from [coco_control()].
#' @param transform A string: `"none"`, or `"counts"` for counts, presences and links.
#' @param scale Names or numbers of the modes whose slices are each brought to mean 0 and standard
#'   deviation 1, or `NULL`. Use it for variables in different units.
#' @param tie Names or numbers of two modes that list the same objects, such as the two ends of a
#'   network's links. `NULL` ties the modes in which `x` is symmetric, and `FALSE` ties none.
#' @param lead Names or numbers of the modes that lead, which the others then follow. `NULL` finds
#'   them, and `FALSE` clusters each mode alone.
#' @param center Names or numbers of the modes whose slices are each brought to mean 0, or `NULL`.
#'   Use it for variables in one unit but at different levels, such as genes.
#' @param adjust A list named by mode, or `NULL`. Each element is a data frame of covariates, such
#'   as batch or age, with a row per slice, or one such vector. Their effects are removed.
#' @param flip Names or numbers of the modes whose slices may change sign, such as the reverse-keyed
#'   items of a questionnaire, or `NULL`.
#' @param ordered Names or numbers of the modes whose clusters must be runs of consecutive slices,
#'   such as hours or doses, or `NULL`.
#'
#' @section What kind of structure a mode has:
#' Each mode is tested, and `fit$structure` records the verdict:
#'
#' * `"none"`: its slices differ no more than noise does, and form one cluster.
#' * `"blocks"`: a few distinct clusters leave only noise, as in the paper's model.
#' * `"groups"`: there are gaps between groups that have a spread of their own.
#' * `"continuum"`: the slices differ without gaps, so any clusters are cuts of convenience.
#' * `"undecided"`: the tests cannot tell. The clusters are the best guess, and may be one.
#'
#' `tidy(fit, "modes")` gives the strength of the tests.
#'
#' @section Leaders, modules and the background:
#' The modes with the clearest gaps *lead*. Each is cut at the level of its tree that separates its
#' slices best. [coco_levels()] lists the other levels, and `k` picks from that list. A finer level
#' that stands out as well is in `coco_clusters(fit, level = 2)`.
#'
#' The other modes *follow*, and their clusters are *modules*. These are slices that differ between
#' the leaders' clusters in the same way, such as the genes that are high in the liver. Slices that
#' do not differ are the *background*. Modules are cut for what they explain, so a follower is never
#' said to have groups or blocks. Tied modes, and modes with your own graph, do not follow.
#'
#' @section What is certified:
#' Each mode's penalty is set so that the convex estimate comes as near as it can to that mode's
#' level. The duality gap certifies that estimate, whose clusters `refine = FALSE` returns. The
#' default clusters differ from them by the slices that sit better in a neighbouring cluster, and
#' the printed fit counts those.
#'
#' `refine = "blocks"` instead moves slices, and merges and splits clusters, while that lowers
#' \eqn{n \log(RSS / n) + df \log n} plus twice the entropy of the labels. On real data it finds
#' many small clusters.
#'
#' @section Selecting gamma:
#' The default weights come with their gamma. For other weights, for a grid, and whenever you name a
#' `criterion`, a path of gammas is solved and the criterion selects one.
#'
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
#' The steps come in this order: `transform`, `adjust`, `center`, `scale`, `flip`. Under `scale`, a
#' slice that is constant, or is so but for rounding, becomes zero. Several modes are centred or
#' scaled in turn, until they agree or for 50 rounds.
#'
#' Block means, fitted values, residuals, markers, plots, gamma and the objective are all on the
#' transformed scale. `fitted(fit, units = "original")` goes back to that of the data, and
#' `tidy(fit, "coclusters")` and `summary()` also give the totals of counts.
#'
#' Tied modes must have the same slices in the same order. They get one graph and one partition,
#' from the evidence of both, so a directed network is clustered by its links in and out. The
#' diagonal may be `NA`. See `vignette("counts", "cvxcoclust")`.
#'
#' @section The design of a study:
#' Centre the variables if they share a unit, as genes on a log scale do. Scale them only if their
#' units differ, since scaling gives a variable of pure noise as much say as an informative one.
#'
#' `adjust` replaces every fibre along the mode, such as one gene across the samples, by its
#' residuals from a linear model of the covariates with an intercept. Missing cells are left out of
#' that model. Rows are matched to the slices by name, as for the `annotation` of
#' [`plot()`][plot.coco_fit]. Aliased covariates draw a warning. Any real difference that goes with
#' a covariate is removed too.
#'
#' `flip` centres the slices, and then reverses those that point against their closest relatives.
#' The majority of a set of related slices keeps its sign. It cannot go with counts or tied modes.
#'
#' An `ordered` mode gets a chain as its graph, and is cut into the runs with the least sum of
#' squares. The slices must be in their order in `x`. See `vignette("design", "cvxcoclust")`.
#'
#' @section Large arrays:
#' Past the memory budget of [coco_control()], a sparse array stays sparse, a `DelayedArray` is read
#' in chunks, and the clusters are chosen by the same rules. See `vignette("large", "cvxcoclust")`.
#'
#' @section Missing cells:
#' `"impute"` solves the problem on an array filled by a low-rank model: that of [coco_complete()]
#' or, if under a quarter of the cells are missing, a quicker one of rank 8 at most. `"mask"` solves
#' it with the loss on observed cells only, which is slower; the filled array then serves only for
#' weights and trees. Either way, tests, block means and residuals count observed cells only.
#'
#' A slice with no observed cell is named in a warning. Its label carries no information.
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
#'   * `structure`: the verdict on each mode, as above. It is `NA` for a mode that was not
#'     clustered, and where fixed weights and `gamma` made the tests needless.
#'   * `lead`: for each mode, whether it leads.
#'   * `background`: for each mode, the cluster that is its background, or `NA`.
#'   * `signs`: for each mode in `flip`, 1 or -1 per slice.
#'   * `gamma`: the selected penalty.
#'   * `partition`: `"convex"`, `"refined"`, or `"cut"` for a given `k`.
#'   * `convex`: the certified solution's `clusters`, `objective`, `gap`, `iterations` and
#'     `converged`, as in [coco_solve()]. Its `scope` is `"whole"`, or `"contracted"` if the gap
#'     holds only given the fusions made to save memory.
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
  x <- hold_weighted(input$x, precision, control, runtime, needs_dense)
  settings <- new_settings(
    x, weights, modes, missing, loss, control, transform, scale, tie, lead, center, adjust, flip,
    ordered, assay, input$layout
  )
  request <- new_request(check_k(k, x, settings$modes, settings$tie), gamma, criterion, refine)
  warn_empty_slices(x)
  if (unasked && !weighs && is.null(input$layout)) suggest_counts(x)
  fit_array(x, settings, request, runtime)
}
