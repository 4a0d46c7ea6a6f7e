#' The score of every number of clusters
#'
#' Lists the alternatives to a fit's clusters: for each mode and each count, the best partition
#' found and how well it separates the slices. `plot(fit, "levels")` draws the scores, and
#' `coco_select(fit, k = )` returns any of these partitions.
#'
#' `vignette("method", "cvxcoclust")` defines the score, and says why the best does not always win.
#' A second peak is often a grouping worth a look. Modules and runs are chosen by what they explain,
#' and have no score.
#'
#' @param fit A `coco_fit` from [coco()].
#'
#' @return A data frame with one row per clustered mode and count:
#'   * `mode`, and the number of clusters `k`.
#'   * `score`: the separation. Higher is better, and one cluster has `NA`.
#'   * `explained`: the share of the variance of the slices' coordinates that lies between clusters.
#'     For modules it is the share of the slices' differences between the leaders' clusters.
#'   * `smallest`: the number of slices in the smallest cluster.
#'   * `selected`: `TRUE` in one row per mode, which describes the fit's own clusters.
#'   * `level`: 1 in that row, 2 in the row of any finer level, and otherwise `NA`.
#' @export
#' @examples
#' fit <- coco(iris[1:4], modes = 1)
#' head(coco_levels(fit))
coco_levels <- function(fit) {
  fit <- check_fit(fit)
  runtime <- fit_runtime(fit)
  if (is.null(fit$stages$choice)) fit <- with_choice(fit, runtime)
  do.call(rbind, lapply(sort(fit$modes), mode_levels, fit, runtime))
}

# For a fit that was made without a choice.
with_choice <- function(fit, runtime) {
  cells <- fit_cells(fit, runtime)
  modes <- fit_modes(fit, cells, runtime)
  settings <- replace(fit$stages$settings, "lead", FALSE)
  choice <- new_choice(cells, modes, settings, NULL, runtime)
  fit$stages[c("cells", "modes", "choice")] <- list(cells, modes, choice)
  fit
}

# The fit's own partitions stand in place of the alternatives with their counts.
mode_levels <- function(mode, fit, runtime) {
  own <- unique(lapply(1:2, function(level) unname(coco_clusters(fit, level)[[mode]])))
  measure <- level_measure(fit, mode, runtime)
  table <- fit$stages$choice$verdicts[[mode]]$levels
  if (fit$stages$choice$follows[mode]) {
    profiles <- fit$stages$choice$profiles[[mode]]
    most <- min(max(max(own[[1]]) + 4, tuning$most_cuts), length(profiles$p))
    survey <- survey_profiles(profiles, TRUE, runtime)
    cuts <- unique(lapply(seq_len(most), cut_modules, profiles, survey, runtime))
    table <- level_table(lapply(cuts, measure), function(own) own[fit$stages$cells$copy_of[[mode]]])
  }
  firsts <- first_copies(fit$stages$cells$copy_of)[[mode]]
  reported <- level_table(lapply(own, function(labels) measure(renumber(labels[firsts]))))
  reported$k <- cluster_counts(own)
  reported$smallest <- vapply(own, function(labels) min(tabulate(labels)), 1L)
  table <- rbind(reported, table[!table$k %in% reported$k, ])
  level <- c(seq_along(own), rep(NA, nrow(table) - length(own)))
  table <- data.frame(mode = names(fit$clusters)[mode], table, selected = level %in% 1, level)
  `rownames<-`(table[order(table$k), ], NULL)
}

# A function that makes a level of the labels of a mode's distinct slices.
level_measure <- function(fit, mode, runtime) {
  survey <- fit$stages$modes$surveys[[mode]]
  points <- if (fit$stages$choice$follows[mode]) fit$stages$choice$profiles[[mode]]$points
  function(labels) {
    if (is.null(survey) || nrow(survey$points) == 1) {
      return(list(labels = labels, score = NA_real_, explained = 0))
    }
    level <- survey_levels(survey, list(renumber(labels[survey$nodes])), runtime)[[1]]
    if (!is.null(points)) {
      level$explained <- between_squares(points, labels) / max(sum(points^2), 1e-300)
    }
    if (!is.null(points) || mode %in% fit$ordered) level$score <- NA_real_
    replace(level, "labels", list(labels))
  }
}
