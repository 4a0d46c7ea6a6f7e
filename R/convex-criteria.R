# The criteria that select gamma.

criteria <- c("ebic", "holdout")

# `rss` is in units of `scale`. A perfect fit counts as one to rounding error.
ebic <- function(rss, df, observed, scale) {
  value <- observed * (log(pmax(rss / observed, 1e-30)) + 2 * log(scale)) + 2 * df * log(observed)
  replace(value, df > observed / 2, NA)
}

# With `rss` or more in standard units, and more blocks than this, the eBIC prefers a single block,
# whose squares are at most 1 a cell.
most_selectable <- function(rss, observed) observed * log(observed / rss) / (2 * log(observed))

# The row of `path` to select. If every step is saturated, the simplest. Steps with one solution
# differ by rounding alone, and the first of them wins.
pick_step <- function(path, steps, criterion) {
  eligible <- which(!is.na(path$ebic))
  if (length(eligible) == 0) {
    return(nrow(path))
  }
  if (criterion == "holdout") {
    return(pick_by_holdout(steps, eligible))
  }
  which(path$ebic <= min(path$ebic[eligible]) + 1e-4)[1]
}

# The `steps`, the one to `pick` among those at `gamma` or all, and how it was chosen. The path only
# ever merges, but on the whole array a cluster may split. Certifying a step can thus change its
# score, so the pick is repeated until it falls on a certified step.
select_step <- function(steps, problem, cells, gamma, criterion, given, runtime) {
  repeat {
    candidates <- if (is.null(gamma)) seq_along(steps) else match(gamma, step_gammas(steps))
    path <- path_table(steps, cells, criterion)
    pick <- candidates[pick_step(path[candidates, ], steps[candidates], criterion)]
    step <- steps[[pick]]
    if (!is.null(step$centres)) break
    steps[[pick]] <- certify_step(problem, cells, step, runtime)
    if (!given && pick == length(steps)) steps <- keep_end(steps, step)
  }
  at_edge <- given && is_at_edge(path, candidates, pick)
  if (at_edge) {
    side <- if (pick == candidates[1]) "smallest" else "largest"
    warn(
      "The selected gamma, {signif(step$gamma, 4)}, is at the edge of the grid: its {side} value.",
      "A better one may lie beyond. Widen the grid, or leave {.arg gamma} out."
    )
  }
  chosen_by <- if (given && length(candidates) == 1) "user" else "criterion"
  list(steps = steps, pick = pick, chosen_by = chosen_by, at_edge = at_edge)
}

# Nothing lies beyond gamma = 0, or beyond a single co-cluster.
is_at_edge <- function(path, candidates, pick) {
  lowest <- pick == candidates[1] && path$gamma[pick] > 0
  highest <- pick == max(candidates) && path$df[pick] > 1
  length(candidates) > 1 && (lowest || highest)
}
