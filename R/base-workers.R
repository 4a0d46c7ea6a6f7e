# Work on the user's future plan, with the package's options carried along.

package_options <- function() {
  all <- options()
  all[startsWith(names(all), "cvxcoclust.")]
}

# Options that only the worker has set are put aside too, so that the plan changes no result.
call_with_options <- function(item, f, arguments, settings) {
  unset <- lapply(package_options(), function(value) NULL)
  withr::local_options(utils::modifyList(unset, settings))
  do.call(f, c(list(item), arguments), quote = TRUE)
}

# Loading future takes a while. Until it is loaded, only a variable or an option can set a plan.
has_parallel_plan <- function() {
  may_be_set <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  may_be_set && requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
}

# Results come back a batch at a time. A few items for each worker keep the waits short.
in_batches <- function(items, shared) {
  size <- if (shared) 4 * future::nbrOfWorkers() else 1
  unname(split(items, (seq_along(items) - 1) %/% size))
}

# `lapply(items, f, ...)` on the plan, or NULL and a warning if a worker is lost. Replacing that
# worker is left to future, since the plan is the user's. `needs` names the `variables` of the
# workspace and the `packages` that `f` uses.
lapply_on_plan <- function(items, f, ..., needs = list()) {
  check_installed("future.apply", "Work on a parallel plan")
  withr::local_options(future.globals.maxSize = Inf)
  tryCatch(
    future.apply::future_lapply(
      items, call_with_options, f, list(...), package_options(),
      future.globals = mget(as.character(needs$variables), globalenv()),
      future.packages = c("cvxcoclust", needs$packages), future.seed = NULL, future.chunk.size = 1
    ),
    FutureError = function(e) {
      warn(
        "A worker was lost, so work goes on without the plan: {conditionMessage(e)}",
        "Check the workers and their memory, and set the plan anew."
      )
      NULL
    }
  )
}

# A list of `work(item, runtime, ...)` for each of `items`, computed on the plan if it may be
# `shared`. `done()` is called once for each result.
map_on_plan <- function(items, work, runtime, shared, ..., done = runtime$tick) {
  shared <- shared && has_parallel_plan()
  results <- list()
  for (batch in in_batches(items, shared)) {
    found <- if (shared) lapply_on_plan(batch, work_alone, work, ...)
    shared <- !is.null(found)
    results <- c(results, if (shared) found else lapply(batch, work, runtime, ...))
    for (item in batch) done()
  }
  results
}

work_alone <- function(item, work, ...) work(item, quiet_runtime(), ...)

# Joins `work(item, runtime, ...)` over `items` with `join(a, b)`, on the plan if it may be
# `shared`. Results are joined in pairs, then pairs of pairs, and so on. Each task takes a power of
# two of the items, so the sums are made in the same order for any number of workers.
# `pack(items)` gives a task's list of its items and the `...` that they need. A task gets some
# bytes of `room` for garbage. Large items would otherwise outlive R's quick collections, and the
# full ones, which go through every loaded package, would take a third of the time.
fold_on_plan <- function(items, work, join, runtime, shared, pack = list, room = 0) {
  tasks <- if (shared && has_parallel_plan()) 2 * future::nbrOfWorkers() else 1
  size <- 2^floor(log2(max(length(items) / tasks, 1)))
  runs <- lapply(unname(split(items, (seq_along(items) - 1) %/% size)), pack)
  parts <- map_on_plan(runs, fold_task, runtime, shared, work, join, room)
  fold_pairs(parts, runtime, function(part, runtime) part, join)
}

fold_task <- function(task, runtime, work, join, room) {
  cpp_make_room(room)
  do.call(function(...) fold_pairs(task[[1]], runtime, work, join, ...), task[-1])
}

fold_pairs <- function(items, runtime, work, join, ...) {
  if (length(items) == 1) {
    return(work(items[[1]], runtime, ...))
  }
  left <- seq_len(2^ceiling(log2(length(items)) - 1))
  first <- fold_pairs(items[left], runtime, work, join, ...)
  join(first, fold_pairs(items[-left], runtime, work, join, ...))
}
