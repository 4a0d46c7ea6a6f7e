#' Confidence intervals for the means of the co-clusters
#'
#' Gives an interval for each co-cluster's mean, from how much that mean varies between the slices
#' of one mode, such as the samples or the patients. `plot(fit, "means", mode = )` draws them.
#'
#' The slices of `mode` are taken to be independent. The cells within a slice may depend on each
#' other in any way, as the genes of one sample do. Without missing cells, the interval is that of
#' [t.test()] on the slices' own means over the co-cluster.
#'
#' @section The intervals are conditional on the clusters:
#' They treat the clusters, and any transformation of the data, as if they had been fixed
#' beforehand. Where the clusters are clear, that does little harm. Where they overlap, or cut a
#' continuum, the clustering has itself pushed the means apart and made each cluster look tight, and
#' the intervals cover the true means far less often than `level` says. On noise that is cut
#' in two, a 95% interval covers less than half the time.
#'
#' So two intervals that do not overlap are no evidence that the clusters are real, and no p-values
#' are given. See [coco_stability()] for how sure the clusters are, and [coco_associate()] for tests
#' against facts that the fit did not see.
#'
#' @section Missing cells, outliers and networks:
#' The standard error is the jackknife's, which leaves out one slice at a time. Slices with fewer
#' observed cells weigh less, as they do in the mean, and uneven weights lower the degrees of
#' freedom. Under Huber's loss the interval is for Huber's estimate of location, which the fit
#' reports as the mean. Where a cluster's slices differ by several times Huber's threshold, few
#' cells lie within it: a 95% interval then covers about 90% of the time, and is `NA` if all those
#' cells are in one slice.
#'
#' If `mode` is tied to another, as the two ends of a network's links are, the units are the objects
#' that both list, and each is left out of both modes at once. This errs on the wide side, by about
#' 1.4 times if the objects of a cluster differ only by noise.
#'
#' @param object A `coco_fit`, from [coco()] or [coco_select()].
#' @param parm Whole numbers: the co-clusters wanted, as rows of `tidy(object, "coclusters")`. By
#'   default, all.
#' @param level A number between 0 and 1: the confidence level of each interval on its own.
#' @param mode The name or number of the mode whose slices are the independent units. `NULL` picks
#'   the mode that leads the fit, or else the one that was clustered, and is an error if that leaves
#'   a choice.
#' @param ... Must be empty.
#'
#' @return The data frame of [`tidy(object, "coclusters")`][coco_tidiers], with the further columns
#'   `conf.low` and `conf.high`, on the scale of `mean`. They are `NA` where fewer than two slices
#'   of `mode` have an observed cell in the co-cluster, as in a cluster of one slice, or where one
#'   object of tied modes takes part in all its cells. The interval has no width if all the slices
#'   agree exactly.
#' @importFrom stats confint
#' @export
#' @examples
#' flowers <- coco(iris[1:4], k = 3, modes = 1)
#' confint(flowers)
#'
#' head(confint(coco(nyc_departures), mode = "destination", level = 0.9))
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
  errors <- jackknife_means(fit, roles_of(mode, fit$tie))
  reach <- stats::qt((1 + level) / 2, errors$df) * errors$error
  list(conf.low = fit$means - reach, conf.high = fit$means + reach)
}
