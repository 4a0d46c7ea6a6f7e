#' cvxcoclust: convex co-clustering of tensors
#'
#' Groups the slices of every mode of an array at once. Start with [coco()].
#'
#' @section Prepare the data:
#' * [as_tensor()] turns a long table into an array.
#' * [coco_bind()] joins several tables on the same samples.
#' * [coco_complete()] fills missing cells.
#' * [nyc_departures] and [nyc_delays] are data to try.
#'
#' @section Cluster:
#' * [coco()] is the whole method, and [coco_select()] makes another choice from its result.
#' * [coco_split()] looks inside one cluster.
#' * [coco_solve()] solves the convex problem at one gamma.
#' * [coco_weights()] and [as_coco_weights()] say which slices should fuse first.
#' * [coco_control()] sets the tolerance, the threads, the memory and the progress bar.
#'
#' @section Read a fit:
#' * [coco_clusters()], their alternatives in [coco_levels()], and [coco_path()].
#' * [coco_markers()] says what sets each cluster apart, and [coco_stability()] how sure it is.
#' * [coco_associate()] tests which known facts go with the clusters.
#' * [`predict()`][predict.coco_fit] places new slices.
#' * [Block means and residuals][coef.coco_fit]: `coef()`, `fitted()` and `residuals()`.
#' * [`confint()`][confint.coco_fit] gives the block means confidence intervals.
#' * [Overviews][print.coco_fit]: `print()` and `summary()`.
#' * [Tables][coco_tidiers]: `tidy()`, `glance()` and `augment()`.
#' * [Plots][plot.coco_fit]: `plot()` and `autoplot()`, in the order of [coco_order()].
#' * [Trees][as.hclust.coco_fit]: `as.hclust()` and `as.dendrogram()`.
#'
#' @section Simulate and compare:
#' * [simulate_checkerbox()] and [simulate_cp()] plant clusters, and [adjusted_rand()] scores them.
#' * [cpd_kmeans()] and its neighbours are the rival methods of the paper.
#' * [coco_study()] runs the paper's experiments, or your own.
#'
#' @section Options:
#' * `cvxcoclust.max_cells` is the size limit: see [as_tensor()].
#' * `cvxcoclust.instructions` narrows the vector instructions: see [coco_control()].
#'
#' @section Vignettes:
#' `vignette("cvxcoclust")` is a tour. The others are `"design"` (batches and time), `"counts"`,
#' `"rates"`, `"tables"`, `"large"`, `"method"`, `"simulations"` and `"performance"`. If
#' `vignette(package = "cvxcoclust")` lists none, read them in the source's folder `vignettes`.
#'
#' @useDynLib cvxcoclust, .registration = TRUE
#' @importFrom Rcpp sourceCpp
"_PACKAGE"
