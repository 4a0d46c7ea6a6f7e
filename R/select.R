#' Make another choice from a fit
#'
#' Chooses other clusters from the path and the trees that a fit has stored, also one read back
#' with [readRDS()]. The path is not solved again. A newly selected gamma costs one solve,
#' for its certificate, and the first use of `"holdout"` costs the path without the
#' held-out cells.
#'
#' @inheritParams coco
#' @param fit A `coco_fit` from [coco()].
#' @param gamma Numbers, 0 or more, or `NULL` for the whole path: one penalty, or a grid to select
#'   from. Values that are not on the path are solved and added to it.
#'
#' @return A `coco_fit`. The defaults are those of [coco()], whatever made `fit`. Its
#'   transformation and ties stay. A mode that is asked for the count it has keeps its clusters.
#' @export
#' @examples
#' fit <- coco(nyc_departures)
#' coco_select(fit, k = c(4, NA, 3))
#' coco_select(fit, refine = FALSE)
coco_select <- function(fit, k = NULL, gamma = NULL, criterion = "ebic", refine = NULL) {
  check_fit(fit)
  check_refine(refine, gamma)
  k <- check_k(k, fit$x, fit$modes, fit$tie)
  if (!is.null(gamma)) gamma <- check_gamma(gamma)
  criterion <- check_choice(criterion, criteria)
  needs_dense <- dense_options(criterion, refine)
  if (is_lazy(fit$x) && length(needs_dense) > 0) {
    refuse_lazy(needs_dense[1], fit$x, usual_solver_bytes(dim(fit$x)), fit$control)
  }
  runtime <- new_runtime(fit$control)

  fit <- select_fit(fit, fit_data(fit, runtime), k, gamma, criterion, refine, runtime)
  warn_unconverged(fit$gamma[!fit$convex$converged], fit$convex$gap, fit$control)
  fit
}

# Completes `fit` with a choice of gamma, its certificate, the partition and the block means.
select_fit <- function(fit, data, k, gamma, criterion, refine, runtime) {
  fit$criterion <- criterion
  fit$format_version <- fit_format
  fit$refine <- check_refine(refine, gamma)
  fit$partition <- partition_name(k, fit$refine, asked = !is.null(refine))
  fit["k"] <- list(k)
  if (is.null(fit$choice) && (is.null(gamma) || isTRUE(refine))) {
    fit$choice <- choose_modes(fit, data, runtime)
  }
  fit <- select_gamma(fit, data, gamma, runtime)
  fit$clusters <- label_slices(choose_partition(fit, data, runtime), fit$x)
  fit$structure <- mode_structures(fit)
  fit[c("means", "counts")] <- summarise_blocks(fit, data, runtime)
  fit$totals <- block_totals(fit, runtime)
  fit
}

partition_name <- function(k, refine, asked) {
  if (is.null(k)) {
    if (isFALSE(refine)) "convex" else "refined"
  } else {
    if (asked && !isFALSE(refine)) "refined" else "cut"
  }
}

# The path only ever merges, but on the whole array a cluster may split. Certifying a step can
# thus change its score, so the pick is repeated until it falls on a certified step.
select_gamma <- function(fit, data, gamma, runtime) {
  fit$steps <- add_steps(fit, data, setdiff(gamma, step_gammas(fit$steps)), runtime)
  if (fit$criterion == "holdout") fit$steps <- add_holdout_errors(fit, data, runtime)
  given <- fit$grid_given || !is.null(gamma)
  repeat {
    gammas <- step_gammas(fit$steps)
    candidates <- if (is.null(gamma)) seq_along(gammas) else match(gamma, gammas)
    fit$path <- path_table(fit)
    pick <- candidates[pick_step(fit$path[candidates, ], fit$steps[candidates], fit$criterion)]
    if (!is.null(fit$steps[[pick]]$centres)) break
    step <- fit$steps[[pick]]
    fit$steps[[pick]] <- certify_step(fit, data, step, runtime)
    if (!given && pick == length(gammas)) fit$steps <- keep_end(fit$steps, step)
  }
  fit$path$selected[pick] <- TRUE
  fit$gamma <- fit$path$gamma[pick]
  fit$convex <- as_convex(fit$steps[[pick]], fit$x, fit$preparation, !is.null(fit$fine))
  fit$chosen_by <- if (given && length(candidates) == 1) "user" else "criterion"
  fit$at_edge <- given && is_at_edge(fit$path, candidates, pick)
  if (fit$at_edge) {
    side <- if (pick == candidates[1]) "smallest" else "largest"
    warn(
      "The selected gamma, {signif(fit$gamma, 4)}, is at the edge of the grid: its {side} value.",
      "A better one may lie beyond. Widen the grid, or leave {.arg gamma} out."
    )
  }
  fit
}

# Nothing lies beyond gamma = 0, or beyond a single co-cluster.
is_at_edge <- function(path, candidates, pick) {
  lowest <- pick == candidates[1] && path$gamma[pick] > 0
  highest <- pick == max(candidates) && path$df[pick] > 1
  length(candidates) > 1 && (lowest || highest)
}
