#' The methods that the paper compares with
#'
#' Three other ways to cluster every mode of an array, for use as baselines.
#'
#' * `cpd_kmeans()` fits a CP model, with its rank chosen as in [coco_complete()], and runs k-means
#'   on the rows of each factor. Distances between rows are those between the model's slices, so a
#'   weak component counts for little.
#' * `cotec()` runs k-means on the raw slices of each mode.
#' * `bicluster_modes()` unfolds the array along each mode in turn, runs the published method on
#'   that matrix, which is convex biclustering, and keeps the clusters of its rows. The weights come
#'   from the Tucker estimate of the whole array, as those of the published method do.
#'
#' The first two use [stats::kmeans()] and follow [set.seed()]. They choose each mode's number of
#' clusters by the gap statistic: the smallest number whose gap is within one standard error of the
#' next one's. `cpd_kmeans()` looks two ahead, since in few dimensions the gap can stall before it
#' rises. The reference data are uniform over a box, along the principal axes of the factor for
#' `cpd_kmeans()` and along the cells for `cotec()`. All three fill missing cells from a CP model.
#'
#' @inheritParams coco_complete
#' @param k Whole numbers: the numbers of clusters to choose from in each mode. One number fixes
#'   it. A mode never gets more clusters than it has distinct slices.
#' @param rank For `cpd_kmeans()`, whole numbers: the CP ranks to choose from. For
#'   `bicluster_modes()`, the Tucker rank, as in [coco_weights()].
#' @param references A whole number, 2 or more: how many data sets without clusters the gap
#'   statistic draws.
#' @param control A list from [coco_control()].
#'
#' @return A list with one integer vector of labels per mode, as from [coco_clusters()].
#' @seealso [coco_study()] compares them with [coco()].
#' @export
#' @examples
#' set.seed(1)
#' sim <- simulate_checkerbox(list(c(8, 8), c(5, 5, 5), c(6, 6)), sigma = 1)
#' adjusted_rand(cpd_kmeans(sim$x), sim$clusters)
#' adjusted_rand(cotec(sim$x), sim$clusters)
#' adjusted_rand(bicluster_modes(sim$x), sim$clusters)
cpd_kmeans <- function(x, k = 1:20, rank = 2:5, references = 20, control = coco_control()) {
  x <- check_array(x)
  cluster_rows <- new_kmeans(k, references, ahead = 2)
  rank <- check_cp_ranks(as_plain(rank))
  runtime <- new_runtime(check_control(control))
  factors <- cp_fit(x, rank, runtime)$factors
  grams <- lapply(factors, crossprod)
  labels <- lapply(seq_along(factors), function(d) {
    slices <- factors[[d]] %*% gram_root(Reduce(`*`, grams[-d]))
    cluster_rows(stats::prcomp(slices)$x)
  })
  label_slices(labels, x)
}

#' @rdname cpd_kmeans
#' @export
cotec <- function(x, k = 1:20, references = 20, control = coco_control()) {
  cluster_rows <- new_kmeans(k, references)
  x <- complete_array(x, control)
  label_slices(lapply(seq_along(dim(x)), function(d) cluster_rows(unfold(x, d))), x)
}

#' @rdname cpd_kmeans
#' @param neighbours A whole number: how many neighbours each column of an unfolding gets. The
#'   paper's rule, which the rows follow, would join a fixed share of all pairs of columns.
#' @export
bicluster_modes <- function(x, rank = "score", neighbours = 10, control = coco_control()) {
  neighbours <- check_count(neighbours)
  x <- complete_array(x, control)
  denoised <- tucker_estimate(x, coco_weights(x, "paper", rank = rank, control = control)$rank)
  labels <- lapply(seq_along(dim(x)), function(d) {
    rows <- unfold(x, d)
    graph <- function(mode, neighbours) {
      weights <- coco_weights(
        rows, "paper", neighbours,
        denoised = unfold(denoised, d), modes = mode, control = control
      )
      weights$graphs[[mode]]
    }
    weights <- as_coco_weights(list(graph(1, NULL), graph(2, neighbours)))
    coco(rows, weights = weights, refine = FALSE, control = control)$clusters[[1]]
  })
  label_slices(labels, x)
}

# The array behind the distances of coco_weights(), in standard units: `x` projected, along each
# mode, on the span of that mode's coordinates.
tucker_estimate <- function(x, rank) {
  x <- standardise(x, standard_units(x))
  if (is.null(rank)) {
    return(x)
  }
  shape <- dim(x)
  # Each transposition brings the next mode to the front.
  for (coordinates in slice_coordinates(x, rank, quiet_runtime())) {
    basis <- qr.Q(qr(coordinates))
    x <- tcrossprod(crossprod(matrix(x, nrow(basis)), basis), basis)
  }
  array(x, shape)
}

complete_array <- function(x, control) {
  x <- check_array(x)
  check_control(control)
  if (anyNA(x)) coco_complete(x, control = control) else x
}
