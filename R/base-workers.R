# Work on the user's future plan, with the package's options carried along.

# A call of `f(...)` that brings this session's options along. It names only what base R has, so
# `future::future(worker_call(f, ...), substitute = FALSE, globals = FALSE)` runs it anywhere.
worker_call <- function(f, ...) {
  absent <- "A worker cannot load the package cvxcoclust. Install it on every machine of the plan."
  bquote({
    if (!requireNamespace("cvxcoclust", quietly = TRUE)) stop(.(absent), call. = FALSE)
    .(as.call(list(call_with_options, package_options(), f, list(...))))
  })
}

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
# `shared`. `done()` is called as each result comes in.
map_on_plan <- function(items, work, runtime, shared, ..., done = runtime$tick) {
  if (!shared || !has_parallel_plan()) {
    return(lapply(items, function(item) {
      on.exit(done())
      work(item, runtime, ...)
    }))
  }
  results <- vector("list", length(items))
  make <- function(i) {
    call <- worker_call(work_alone, work, items[[i]], ...)
    future::future(call, substitute = FALSE, globals = FALSE, seed = NULL, lazy = TRUE)
  }
  run_futures(length(items), make, function(i, outcome) {
    if (!is.null(outcome$lost)) {
      abort(
        "A task lost its worker twice: {conditionMessage(outcome$lost)}",
        "Check the workers and their memory, and set the plan anew. To go on without them, set it
         to {.code sequential}."
      )
    }
    if (is.null(outcome$value)) stop(outcome[[1]])
    results[i] <<- outcome$value
    done()
  })
  stats::setNames(results, names(items))
}

work_alone <- function(work, item, ...) work(item, quiet_runtime(), ...)

# Joins `work(item, runtime, ...)` over `items` with `join(a, b)`, on the plan if it may be
# `shared`. Each task is a subtree of one fixed tree of pairs, so the rounding is the same for any
# number of workers.
fold_on_plan <- function(items, work, join, runtime, shared, ...) {
  tasks <- if (shared && has_parallel_plan()) 2 * future::nbrOfWorkers() else 1
  size <- 2^floor(log2(max(length(items) / tasks, 1)))
  runs <- unname(split(items, (seq_along(items) - 1) %/% size))
  parts <- map_on_plan(runs, fold_pairs, runtime, shared, work, join, ...)
  fold_pairs(parts, runtime, function(part, runtime) part, join)
}

fold_pairs <- function(items, runtime, work, join, ...) {
  if (length(items) == 1) {
    return(work(items[[1]], runtime, ...))
  }
  left <- seq_len(2^ceiling(log2(length(items)) - 1))
  first <- fold_pairs(items[left], runtime, work, join, ...)
  join(first, fold_pairs(items[-left], runtime, work, join, ...))
}

# Keeps the free workers busy with the lazy futures `make(1)` to `make(count)`, and calls
# `done(i, outcome)` as each ends. The outcome has one field: the `value` in a list, or the error
# by which the future was `unsent`, `failed` or `lost`. One that loses its worker is tried once
# more. Replacing that worker is left to future, since the plan is the user's.
run_futures <- function(count, make, done) {
  waiting <- seq_len(count)
  retried <- integer()
  running <- list()
  most <- Inf
  # An error leaves no work running.
  on.exit(for (state in running) attempt(future::result(state$future)))
  has_room <- function() length(running) < most && future::nbrOfFreeWorkers() > 0
  while (length(waiting) + length(running) > 0) {
    if (length(waiting) > 0 && (length(running) == 0 || has_room())) {
      state <- launch_future(make, waiting[1])
      if (!is.null(state$lost) && length(running) > 0) {
        # The free worker is dead, so the task waits for a busy one.
        most <- length(running)
      } else {
        running[[paste(waiting[1])]] <- state
        waiting <- waiting[-1]
      }
    } else {
      Sys.sleep(0.01)
    }
    for (i in as.integer(names(running))) {
      outcome <- poll_future(running[[paste(i)]])
      if (!is.null(outcome$future)) next
      running[[paste(i)]] <- NULL
      if (is.null(outcome$lost) || i %in% retried) {
        done(i, outcome)
      } else {
        retried <- c(retried, i)
        waiting <- c(i, waiting)
      }
    }
  }
}

# The running `future`, or an outcome.
launch_future <- function(make, i) {
  made <- tryCatch(list(future = make(i)), error = function(e) list(unsent = e))
  if (is.null(made$future)) made else or_lost(list(future = future::run(made$future)))
}

poll_future <- function(state) {
  if (is.null(state$future)) {
    return(state)
  }
  or_lost(if (future::resolved(state$future, timeout = 0.01)) {
    list(value = list(future::value(state$future)))
  } else {
    state
  })
}

# Only an error in reaching a worker is a loss: another try would not mend the others.
or_lost <- function(code) {
  tryCatch(code, FutureError = function(e) list(lost = e), error = function(e) list(failed = e))
}
