#' Confidence intervals for the means of the co-clusters
#'
#' Gives an interval for each co-cluster's mean, from how much that mean varies between the slices
#' of one mode, such as the samples or the patients. `plot(fit, "means", mode = )` draws them.
#'
#' The slices of `mode` are taken to be independent. The cells within a slice may depend on each
#' other in any way, as the genes of one sample do. With clear clusters and no missing cells, the
#' interval is that of [t.test()] on the slices' own means over the co-cluster.
#'
#' @section Clusters that overlap:
#' Clustering pushes the means of overlapping clusters apart, even in pure noise. Two clusters count
#' as overlapping unless their centres are surely 4 standard deviations apart, or somewhat more for
#' thousands of slices.
#'
#' * A cluster of `mode` that overlaps another gets no intervals, and a message names it.
#' * Where clusters of another mode overlap, as modules of genes do, the interval is for the slices
#'   that the cluster holds. It is extended towards the other cluster by an estimate of the push.
#'
#' @section Missing cells, outliers and networks:
#' The standard error is the jackknife's, which leaves out one slice at a time, so slices with fewer
#' cells, or less precise ones, weigh less. Under Huber's loss the interval is for Huber's location.
#' It covers about 90% of the time, not 95%, where a cluster's slices differ by several times
#' Huber's threshold. The objects of tied modes are left out of both at once, which makes the
#' interval up to about 1.4 times too wide.
#'
#' @param object A `coco_fit` from [coco()].
#' @param parm Whole numbers: the co-clusters wanted, as rows of `tidy(object, "coclusters")`. By
#'   default, all.
#' @param level A number between 0 and 1: the confidence level of each interval on its own.
#' @param mode The name or number of the mode whose slices are the independent units. `NULL` picks
#'   the mode that leads the fit, or else the one that was clustered, and is an error if that leaves
#'   a choice.
#' @param ... Must be empty.
#'
#' @return The data frame of [`tidy(object, "coclusters")`][coco_tidiers], with the further columns
#'   `conf.low` and `conf.high`, on the scale of `mean`. They are `NA` for clusters that overlap,
#'   and where the mean rests on one unit alone, as in a cluster of one slice.
#' @importFrom stats confint
#' @export
#' @examples
#' # One species stands apart, and the other two overlap.
#' confint(coco(iris[1:4], k = 3, modes = 1))
#' confint(coco(iris[1:4], k = 2, modes = 1), level = 0.9)
confint.coco_fit <- function(object, parm, level = 0.95, mode = NULL, ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  rows <- if (missing(parm)) TRUE else check_coclusters(parm, object)
  level <- as_plain(level)
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort("{.arg level} must be one number between 0 and 1, such as 0.95, not {describe(level)}.")
  }
  limits <- mean_intervals(object, match_units(mode, object), level)
  keyed_table(cocluster_table(object), lapply(limits, c))[rows, ]
}

check_coclusters <- function(parm, fit) {
  parm <- as_plain(parm)
  if (!is_whole(parm) || any(parm < 1 | parm > length(fit$means))) {
    abort(
      "{.arg parm} must give co-clusters by number, from 1 to {length(fit$means)}, not
       {describe(parm)}.",
      "To say which slices are the independent units, write {.code mode = }."
    )
  }
  parm
}

# The mode whose slices are the independent units.
match_units <- function(mode, fit) {
  if (!is.null(mode)) {
    return(match_one_mode(mode, fit))
  }
  leaders <- which(fit$lead)
  modes <- if (length(leaders) > 0) leaders else fit$modes
  if (!all(modes %in% roles_of(modes[1], fit$tie))) {
    abort(
      "{.arg mode} must say whose slices are the independent units, such as the samples.",
      "Set it to one of {toString(quote_text(names(fit$clusters)[sort(fit$modes)]))}."
    )
  }
  modes[1]
}

# `conf.low` and `conf.high`, each an array like the block means.
mean_intervals <- function(fit, mode, level) {
  if (!anyDuplicated(fit$clusters[[mode]])) {
    warn(
      "No co-cluster has an interval, since the mode {quote_text(names(fit$clusters)[mode])}
       {if (mode %in% fit$modes) 'has one slice in each cluster' else 'was not clustered'}.",
      "Pick a {.arg mode} whose clusters hold several slices."
    )
  }
  units <- roles_of(mode, fit$tie)
  errors <- jackknife_means(fit, units)
  reach <- array(stats::qt((1 + level) / 2, errors$df) * errors$error, dim(fit$means))
  unclear <- unclear_clusters(fit, mode)
  for (role in units) reach[slice.index(reach, role) %in% unclear] <- NA
  limits <- list(conf.low = fit$means - reach, conf.high = fit$means + reach)
  for (other in setdiff(chosen_modes(fit), units)) {
    bias <- selection_bias(fit, other, mode)
    limits <- list(conf.low = limits$conf.low - bias$up, conf.high = limits$conf.high + bias$down)
  }
  limits
}

# The clusters of units that overlap another. Which units they hold is then a matter of noise.
unclear_clusters <- function(fit, mode) {
  unclear <- if (mode %in% chosen_modes(fit)) which(rowSums(overlapping(fit, mode)) > 0)
  if (length(unclear) > 0) {
    inform(
      "Clusters {format_some(unclear)} of {name_modes(fit, mode)} get no intervals: they may
       overlap, and then the clustering itself has pushed their means apart.",
      "Fewer clusters may lie further apart. Otherwise estimate these means from new slices."
    )
  }
  unclear
}
