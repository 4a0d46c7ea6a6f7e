#' The score of every number of clusters
#'
#' Lists the alternatives to a fit's clusters: for each mode and each count, the best partition
#' found and how well it separates the slices. `plot(fit, "levels")` draws the scores, and
#' `coco_select(fit, k = )` returns any of these partitions.
#'
#' A mode of `"groups"` gets the count with the highest score, and a `"continuum"` the highest among
#' 2 to 8. A count that only sets a few strays apart is passed over. Where a few blocks account for
#' all but noise, their count is that of the block model, whatever the score. A second peak is often
#' a finer or coarser grouping worth a look. `vignette("method", "cvxcoclust")` defines the score.
#'
#' @param fit A `coco_fit`, from [coco()] or [coco_select()].
#'
#' @return A data frame with one row per clustered mode and count:
#'   * `mode`, and the number of clusters `k`.
#'   * `score`: the separation. Higher is better, and one cluster has `NA`.
#'   * `explained`: the share of the variance of the slices' coordinates that lies between clusters.
#'   * `smallest`: the number of slices in the smallest cluster.
#'   * `selected`: `TRUE` in one row per mode, which describes the fit's own clusters.
#' @export
#' @examples
#' fit <- coco(iris[1:4], modes = 1)
#' head(coco_levels(fit))
coco_levels <- function(fit) {
  check_fit(fit)
  runtime <- new_runtime(fit$control)
  if (is.null(fit$choice)) fit$choice <- choose_modes(fit, fit_data(fit, runtime), runtime)
  do.call(rbind, lapply(sort(fit$modes), mode_levels, fit, runtime))
}

mode_levels <- function(mode, fit, runtime) {
  own <- unname(fit$clusters[[mode]])
  choice <- fit$choice[[mode]]
  if (is.null(choice)) choice <- list(partitions = list(own), score = NA_real_, explained = 0)
  place <- min(max(own), length(choice$partitions) + 1)
  if (!identical(choice$partitions[place], list(own))) {
    level <- cpp_separation(mode_cutter(fit, mode, runtime), own, FALSE)
    choice$partitions[[place]] <- own
    choice$score[place] <- level$score
    choice$explained[place] <- level$explained
  }
  data.frame(
    mode = names(fit$clusters)[mode], k = cluster_counts(choice$partitions), score = choice$score,
    explained = choice$explained,
    smallest = vapply(choice$partitions, function(labels) min(tabulate(labels)), 1L),
    selected = seq_along(choice$partitions) == place
  )
}
