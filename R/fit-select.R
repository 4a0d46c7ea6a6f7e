#' Make another choice from a fit
#'
#' Gives other clusters of the same data, such as another number of them, from the trees that a fit
#' has stored. With the default weights the convex problem is solved once more.
#'
#' @inheritParams coco
#' @param fit A `coco_fit` from [coco()].
#' @param k Whole numbers or `NULL`: the number of clusters of each mode, by position or by name.
#' @param refine `TRUE`, `FALSE`, `"blocks"` or `NULL`: which clusters are reported, as in [coco()].
#' @param gamma Numbers, 0 or more, or `NULL` as in [coco()]: one penalty, or a grid to select
#'   from. Values that are not on the path are solved and added to it.
#'
#' @return A `coco_fit`. Its transformation, design and ties are those of `fit`. A mode that `k`
#'   does not name keeps its clusters, also those from an earlier `k`, and so does one that is asked
#'   for the count it has. `NA` chooses a mode's clusters anew, as for modules that should follow a
#'   leader's new clusters. Without `k`, all modes are chosen anew.
#' @export
#' @examples
#' fit <- coco(nyc_departures)
#' coco_select(fit, k = c(4, NA, 3))
#' coco_select(fit, refine = FALSE)
coco_select <- function(fit, k = NULL, gamma = NULL, criterion = "ebic", refine = NULL) {
  fit <- check_fit(fit)
  earlier <- fit$stages
  settings <- earlier$settings
  counts <- check_k(k, fit$x, fit$modes, fit$tie, earlier = earlier$request$k)
  request <- new_request(counts, gamma, if (!missing(criterion)) criterion, refine)
  needs_dense <- dense_options(request$criterion, refine)
  if (!storage(fit$x)$at_hand && length(needs_dense) > 0) {
    refuse_lazy(needs_dense[1], fit$x, usual_solver_bytes(dim(fit$x)), settings$control)
  }
  runtime <- fit_runtime(fit)

  cells <- fit_cells(fit, runtime)
  modes <- fit_modes(fit, cells, runtime)
  choice <- if (needs_choice(modes, request) || !is.null(earlier$choice)) {
    kept <- kept_labels(fit, k, request)
    new_choice(cells, modes, settings, request$k, runtime, earlier$choice$verdicts, kept)
  }
  convex <- solve_convex(cells, modes, choice, settings, request, runtime, earlier$convex)
  warn_unconverged(convex$gamma[!convex$solution$converged], convex$solution$gap, settings$control)
  stages <- new_stages(settings, request, cells, modes, choice, convex)
  new_fit(stages, new_answer(stages, runtime))
}

# Per mode, the labels that stay as they are, or NULL. They stay if `k` asks for the count that the
# mode has, or names other modes only.
kept_labels <- function(fit, k, request) {
  labels <- unname(lapply(fit$clusters, unname))
  if (is.null(k)) {
    return(NULL)
  }
  named <- unlist(lapply(k_positions(k, fit$x, fit$modes), roles_of, fit$tie))
  stays <- !seq_along(labels) %in% named & identical(fit$stages$request$refine, request$refine)
  stays[which(request$k == cluster_counts(labels))] <- TRUE
  replace(labels, !stays, list(NULL))
}
