#' How well the clusters hold under resampling
#'
#' Clusters random parts of the array again, and reports how often each slice stays with the other
#' members of its cluster.
#'
#' Each replicate keeps a random share of the slices of every mode, so that about half the cells
#' remain. Modes of fewer than 8 slices stay whole, unless all are that short. The part is denoised,
#' weighted and cut into as many of the fit's clusters as it contains. The same modes lead as in the
#' fit. A replicate solves no joint problem.
#'
#' In one replicate, a slice scores the Jaccard index between its cluster in the fit and its cluster
#' in the replicate, both among the slices kept. Its stability is the mean over the replicates that
#' kept it, and a cluster's is the mean over its slices (after Hennig, 2007). Above 0.85 a cluster
#' is firm. Below about 0.6 it does not hold together, as when noise is cut in two. A slice with a
#' low value could belong elsewhere.
#'
#' Stability is not proof of a gap: cuts of a clear gradient can be stable too. It takes the numbers
#' of clusters as given, and [coco_levels()] shows the doubt about those.
#'
#' Replicates run on any `future::plan()`, which needs the package future.apply. The result does not
#' depend on the plan, and R's random state is left alone.
#'
#' @param fit A `coco_fit` from [coco()].
#' @param replicates A whole number, 2 or more: how many parts to cluster.
#' @param seed A whole number that fixes the parts.
#' @param x,object A `coco_stability`.
#' @param type A string: `"slices"` or `"clusters"`, for what a row stands for.
#' @param ... Ignored by `print()`, and must otherwise be empty.
#'
#' @return A list of class `coco_stability`. `tidy()` gives a data frame with a row per slice of
#'   each clustered mode: `mode`, `slice`, `cluster`, and `stability` from 0 to 1. With `type =
#'   "clusters"` it has `mode`, `cluster`, `size` and `stability`. `plot()` draws both, and
#'   `ggplot2::autoplot()` returns that plot undrawn.
#' @references Hennig, C. (2007). Cluster-wise assessment of cluster stability. *Computational
#'   Statistics & Data Analysis*, 52(1), 258-271.
#' @export
#' @examples
#' fit <- coco(iris[1:4], k = 3, modes = 1)
#' stability <- coco_stability(fit, replicates = 10)
#' stability
#' subset(tidy(stability), stability < 0.6)
coco_stability <- function(fit, replicates = 20, seed = 1) {
  fit <- check_fit(fit)
  replicates <- check_count(replicates, 2)
  seed <- check_count(seed, -.Machine$integer.max)
  runtime <- fit_runtime(fit)
  parts <- with_fixed_seed(draw_parts(dim(fit$x), fit$tie, replicates), seed)
  finished <- 0
  count <- function() {
    finished <<- finished + 1
    runtime$tick(paste("Finished", finished, "of", replicates, "replicates"))
  }
  quiet <- replace(runtime, "tick", list(function(status = NULL) runtime$tick()))
  settings <- part_settings(fit, lapply(dim(fit$x), seq_len))
  settings$lead <- if (any(fit$lead)) which(fit$lead) else FALSE
  needed <- list(
    x = fit$x, transformation = fit$stages$cells$transformation, clusters = fit$clusters,
    refine = fit$stages$request$refine
  )
  scores <- map_on_plan(parts, score_part, quiet, TRUE, needed, settings, done = count)
  slices <- tidy_slices(fit)
  slices$stability <- rowMeans(matrix(unlist(scores), nrow(slices)), na.rm = TRUE)
  slices <- slices[slices$mode %in% names(fit$clusters)[fit$modes], ]
  structure(
    list(slices = `rownames<-`(slices, NULL), replicates = replicates, seed = seed),
    class = "coco_stability"
  )
}

# Per replicate and mode, the slices kept. They take turns to be left out, so all are kept about
# equally often.
draw_parts <- function(shape, tie, replicates) {
  sampled <- which(shape >= min(8, max(shape)))
  share <- 0.5^(1 / length(sampled))
  kept <- for_modes(seq_along(shape), length(shape), tie, function(d) {
    n <- shape[d]
    out <- if (d %in% sampled) min(round((1 - share) * n), n %/% 2) else 0
    rounds <- if (out > 0) n %/% out else replicates
    turns <- replicate(ceiling(replicates / rounds), sample.int(n)[seq_len(out * rounds)])
    lapply(seq_len(replicates), function(r) {
      setdiff(seq_len(n), turns[(r - 1) * out + seq_len(out)])
    })
  })
  lapply(seq_len(replicates), function(r) lapply(kept, `[[`, r))
}

# For every slice of every mode its Jaccard index, or NA if `index` leaves it out.
score_part <- function(index, runtime, fit, settings) {
  x <- measure_cells(take_slices(fit$x, index), runtime)
  scores <- lapply(fit$clusters, function(labels) rep(NA_real_, length(labels)))
  if (cell_moments(x)$observed == 0) {
    return(scores)
  }
  before <- Map(function(labels, kept) renumber(labels[kept]), unname(fit$clusters), index)
  k <- replace(cluster_counts(before), -settings$modes, NA)
  settings$weights <- take_weights(settings$weights, index)
  cells <- new_cells(x, take_steps(fit$transformation, index), settings, runtime)
  modes <- new_modes(cells, settings, runtime)
  choice <- new_choice(cells, modes, settings, k, runtime)
  after <- choice$labels
  if (identical(fit$refine, "blocks")) {
    after <- best_checkerbox(cells, modes, after, choice, settings$modes, settings, runtime)
  }
  Map(replace, scores, index, Map(slice_jaccard, before, after))
}

slice_jaccard <- function(a, b) {
  size <- function(labels) tabulate(labels)[labels]
  shared <- size(meet_labels(a, b))
  shared / (size(a) + size(b) - shared)
}
