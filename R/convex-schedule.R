# Which gammas a path visits.
#
# Little happens below the first fusions, most slices then fuse within a small factor of gamma,
# and plateaus of several decades follow. So the path starts just short of the avalanche,
# lengthens its stride on plateaus, and bisects a stride that skipped a level worth seeing.

trace_grid <- function(solver, gammas) {
  lapply(gammas, function(gamma) {
    step <- solver$attempt(gamma)
    solver$accept()
    step
  })
}

# The `plan` says what is worth seeing:
# * `distinct`: the number of distinct slices per mode, of whose blocks the first step must leave
#   more than half unfused;
# * `is_dear(step)`: TRUE if a solve on so many blocks should be rough;
# * `is_far(step)`: TRUE if nothing near this step could be selected, so that strides may be long;
# * `misses_nothing(last, step)`: TRUE if no level between these two could matter.
trace_path <- function(solver, plan) {
  last <- first_step(solver, plan)
  solver$accept()
  steps <- list(last)
  ratio <- tuning$path_stride / tuning$head_start
  overshoot <- Inf
  while (!last$exhausted && last$gamma > 0 && last$gamma < 1e250) {
    gamma <- min(last$gamma * ratio, overshoot)
    if (overshoot < Inf && overshoot > last$gamma * resolution(last)) {
      gamma <- sqrt(last$gamma) * sqrt(overshoot)
    }
    step <- solver$attempt(gamma, first_tol(last, plan))
    if (gamma < overshoot && went_too_far(last, step, plan)) {
      overshoot <- gamma
      next
    }
    solver$accept()
    step <- tighten(solver, step, plan)
    changed <- any(step$counts != last$counts)
    if (gamma >= overshoot || changed) overshoot <- Inf
    ratio <- next_ratio(ratio, last, changed, first = length(steps) == 1, plan$is_far(step))
    steps[[length(steps) + 1]] <- last <- step
  }
  steps
}

first_tol <- function(last, plan) if (plan$is_dear(last)) tuning$path_tol else 0

# Finishes an accepted rough `step` if it has fused enough. While the array is still large, the gap
# falls in stages, since each fuses more and makes the next one cheaper.
tighten <- function(solver, step, plan) {
  tol <- tuning$path_tol
  while (step$rough && !plan$is_dear(step)) {
    tol <- if (is_large(step)) tol / 32 else 0
    step <- solver$attempt(step$gamma, tol)
    solver$accept()
  }
  step
}

# Beyond the last fusion the solution stays the same, and its certificate gets much quicker.
pass_last_fusion <- function(steps) {
  last <- length(steps)
  if (last > 1 && steps[[last]]$exhausted) {
    steps[[last]]$gamma <- steps[[last]]$gamma * tuning$path_stride^2
  }
  steps
}

next_ratio <- function(ratio, last, changed, first, far) {
  is_short <- changed || (first && is_large(last))
  ratio <- if (is_short) tuning$path_stride else min(ratio^2, longest_stride(last, 1e10))
  if (far) max(ratio, tuning$path_stride^2) else ratio
}

longest_stride <- function(step, otherwise) if (is_large(step)) tuning$path_stride^2 else otherwise

# Solves are dear until the array has contracted, so bisection then stops sooner.
is_large <- function(step) prod(step$counts) > 20000

resolution <- function(last) if (is_large(last)) 1.2 else 1.05

# Levels of up to six clusters are sought one by one.
went_too_far <- function(last, step, plan) {
  if (!step$converged || all(step$counts == last$counts) || plan$misses_nothing(last, step)) {
    return(FALSE)
  }
  skipped <- any(step$counts < pmin(last$counts - 1, 6))
  most <- if (skipped) resolution(last) else 1.01 * longest_stride(step, tuning$path_stride)
  step$gamma > last$gamma * most
}

# Retreats ever faster until little has fused, or until the blocks leave no residual.
first_step <- function(solver, plan) {
  tol <- first_tol(list(counts = plan$distinct), plan)
  step <- solver$attempt(solver$scale() * tuning$head_start, tol)
  for (retreat in 2^(1:9)) {
    early <- prod(step$counts / plan$distinct) > 0.5
    if (early || step$gamma == 0 || !step$converged || solver$fits_exactly(step)) break
    earlier <- solver$attempt(step$gamma / retreat)
    if (!earlier$converged) {
      return(solver$attempt(step$gamma))
    }
    step <- earlier
  }
  step
}

# No criterion selects a step with more blocks than half the observed cells.
selection_plan <- function(cells, fine = NULL) {
  distinct <- lengths(cells$firsts)
  if (!is.null(fine)) distinct <- pmin(distinct, cluster_counts(fine))
  solved <- if (is.null(fine)) cell_count(cells$x) else prod(cluster_counts(fine))
  observed <- cell_count(cells$x) - cells$n_missing
  # From `step` on the residuals only grow. Only rough steps are worth saving.
  selectable <- function(step) if (step$rough) most_selectable(step$rss, observed) else Inf
  list(
    distinct = distinct,
    is_dear = function(step) {
      solved > 20000 && (prod(step$counts) > max(solved / 16, 2000) || sum(step$counts) > 2000)
    },
    is_far = function(step) prod(step$counts) > 2 * selectable(step),
    misses_nothing = function(last, step) prod(step$counts) > min(observed / 2, selectable(last))
  )
}
