# The clusters of an ordered mode, which are runs of consecutive slices.

# For each count up to `most`, the runs with the least sum of squares, and the share of it that they
# have `explained`. In a long mode, a run may start only where one of the tree's last clusters does.
best_runs <- function(points, survey, most, runtime) {
  pieces <- cpp_cut_tree(survey$tree$merge, min(nrow(points), max(most, tuning$run_starts)))
  pieces <- cumsum(c(TRUE, diff(pieces) != 0))
  points <- centre_columns(points)
  runs <- cpp_best_runs(rowsum(points, pieces), tabulate(pieces), min(most, max(pieces)), runtime)
  lapply(runs, function(labels) {
    labels <- labels[pieces]
    between <- between_squares(points, labels)
    list(labels = labels, score = NA_real_, explained = between / max(sum(points^2), 1e-300))
  })
}

# The slices themselves where that is cheap, and otherwise their coordinates.
run_points <- function(cells, modes, mode, runtime) {
  x <- cells$distinct$filled
  work <- cell_count(x) * min(dim(x)[mode], tuning$run_starts)
  is_small <- work <= 200 * small_array && cell_count(x) <= small_array
  points <- if (is_small) unfold(dense_cells(x), mode) else modes$coordinates[[mode]]
  replace(points, is.na(points), 0)
}

# The count at which the gain from another run falls off a step, beyond what noise gains. The slices
# then form "blocks", or "groups" if they still differ within the runs. Without such a step they
# drift, and are cut as modules are.
judge_runs <- function(cells, modes, mode, differ, runtime) {
  points <- run_points(cells, modes, mode, runtime)
  n <- nrow(points)
  levels <- best_runs(points, modes$surveys[[mode]], min(n, 2 * tuning$most_modules), runtime)
  # Noise is judged by the steps between neighbours, in the directions that matter.
  axes <- centre_columns(modes$coordinates[[mode]])
  shares <- vapply(levels, function(level) between_squares(axes, level$labels), 1)
  steps <- diff(axes) / sqrt(2)
  noise <- stats::median(rowSums(steps^2))
  freedom <- sum(steps^2)^2 / max(sum(crossprod(steps)^2), 1e-300)
  noise <- noise * freedom / max(stats::qchisq(0.5, freedom), 1e-300)
  reach <- stats::qchisq(tuning$run_level / n, freedom, lower.tail = FALSE) / max(freedom, 1e-300)
  reach <- noise * reach + 1e-9 * sum(axes^2)
  k <- which.max(shares - reach * seq_along(shares))
  gains <- c(diff(shares), 0)
  drop <- if (k > 1) gains[k - 1] / max(tuning$run_drop * gains[k], reach, 1e-300) else 0
  if (k > 1 && drop <= 1) {
    kept <- shares[seq_len(k)] / shares[k]
    k <- min(which(is_enough(kept, c(kept[-1], 1))), tuning$most_cuts)
  }
  labels <- levels[[k]]$labels
  structure <- if (k == 1) {
    if (differ > 1 || n < tuning$fewest_slices) "undecided" else "none"
  } else if (drop <= 1) {
    "continuum"
  } else {
    within <- test_differ(cells, mode, modes$precision[[mode]], runtime, labels)
    if (within$ratio > 1) "groups" else "blocks"
  }
  new_verdict(structure, labels, differ, drop, 0, k > 1, level_table(levels))
}
