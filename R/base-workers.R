# Work on the user's future plan, with the package's options carried along.

# A call of `f(...)` that brings this session's options along. It holds values and no names, so
# `future::future(worker_call(f, ...), substitute = FALSE, globals = FALSE)` runs it anywhere.
worker_call <- function(f, ...) as.call(list(call_with_options, package_options(), f, list(...)))

package_options <- function() {
  all <- options()
  all[startsWith(names(all), "cvxcoclust.")]
}

# Options that only the worker has set are put aside too, so that the plan changes no result.
call_with_options <- function(settings, f, arguments) {
  unset <- lapply(package_options(), function(value) NULL)
  previous <- options(c(unset[setdiff(names(unset), names(settings))], settings))
  on.exit(options(previous))
  do.call(f, arguments, quote = TRUE)
}

# Loading future takes a while, and a plan can have been set without it only by these two settings.
has_parallel_plan <- function() {
  may_be_set <- isNamespaceLoaded("future") || nzchar(Sys.getenv("R_FUTURE_PLAN")) ||
    !is.null(getOption("future.plan"))
  may_be_set && requireNamespace("future", quietly = TRUE) &&
    !inherits(future::plan(), "sequential")
}

# A list of `work(item, runtime, ...)` for each of `items`, computed on the plan if it may be
# `shared`. Items whose worker was lost are tried once more. `done()` is called as each result comes
# in.
map_on_plan <- function(items, work, runtime, shared, ..., done = runtime$tick) {
  if (!shared || !has_parallel_plan()) {
    return(lapply(items, function(item) {
      on.exit(done())
      work(item, runtime, ...)
    }))
  }
  calls <- lapply(items, function(item) worker_call(work_alone, work, item, ...))
  results <- run_calls(calls, done)
  lost <- function() vapply(results, inherits, TRUE, "FutureError")
  if (any(lost())) {
    restart_workers()
    results[lost()] <- run_calls(calls[lost()], done)
  }
  if (any(lost())) {
    abort(
      "A worker was lost twice: {conditionMessage(results[lost()][[1]])}",
      "Check the workers and their memory, or go on without them by
       {.code future::plan(\"sequential\")}."
    )
  }
  results
}

work_alone <- function(work, item, ...) work(item, quiet_runtime(), ...)

# The values of `calls`, with the error in place of any whose worker was lost. A round at a time, so
# that progress shows and an error leaves no work running.
run_calls <- function(calls, done) {
  or_loss <- function(code) tryCatch(code, FutureError = identity)
  rounds <- split(calls, ceiling(seq_along(calls) / min(future::nbrOfWorkers(), length(calls))))
  unlist(recursive = FALSE, lapply(unname(rounds), function(round) {
    futures <- lapply(round, function(call) {
      or_loss(future::future(call, substitute = FALSE, globals = FALSE, seed = NULL))
    })
    ended <- lapply(futures, function(one) {
      if (inherits(one, "FutureError")) one else or_loss(future::result(one))
    })
    Map(function(one, end) {
      if (inherits(end, "FutureError")) {
        return(end)
      }
      done()
      future::value(one)
    }, futures, ended)
  }))
}

# Setting a plan anew replaces the workers that it started itself. A cluster that the user started
# can only go on with the nodes that still answer.
restart_workers <- function() {
  plan <- future::plan("list")
  nodes <- formals(plan[[1]])$workers
  if (inherits(nodes, "cluster")) {
    answers <- function(i) is.null(attempt(parallel::clusterCall(nodes[i], Sys.getpid))$error)
    alive <- Filter(answers, seq_along(nodes))
    # Tweaking the old plan would pass `workers` twice in some releases of future.
    if (length(alive) > 0) plan[[1]] <- future::tweak(future::cluster, workers = nodes[alive])
  } else {
    attempt(future::plan(future::sequential))
  }
  attempt(future::plan(plan, substitute = FALSE))
}
