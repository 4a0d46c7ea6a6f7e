# Tasks on the user's future plan. Each task is its own future, so that the calling process can
# save each result as it comes and a lost worker costs one task.

# Calls `done(task, scores)` once for each of `tasks`, which are named by their keys.
run_tasks <- function(tasks, done) {
  if (!has_parallel_plan()) {
    for (task in tasks) done(task, run_task(task))
    return(invisible())
  }
  lost_before <- character()
  while (length(tasks) > 0) {
    lost <- run_until_loss(tasks, function(task, scores) {
      tasks[[task$key]] <<- NULL
      done(task, scores)
    })
    for (key in intersect(names(lost), lost_before)) {
      done(tasks[[key]], fail_task(tasks[[key]], paste("The worker was lost:", lost[[key]])))
      tasks[[key]] <- NULL
    }
    lost_before <- c(lost_before, names(lost))
    if (length(lost) > 0) restart_workers()
  }
}

# Keeps every worker busy until the tasks run out or a worker is lost, then waits for the others.
# Returns the error message of each task that was lost, named by its key.
run_until_loss <- function(tasks, done) {
  waiting <- names(tasks)
  running <- list()
  lost <- character()
  workers <- future::nbrOfWorkers()
  repeat {
    if (length(waiting) > 0 && length(running) < workers && length(lost) == 0) {
      running[[waiting[1]]] <- launch_task(tasks[[waiting[1]]])
      waiting <- waiting[-1]
    } else if (length(running) > 0) {
      Sys.sleep(0.01)
    } else {
      return(lost)
    }
    for (key in names(running)) {
      outcome <- poll_task(running[[key]], tasks[[key]])
      if (!is.null(outcome$lost)) lost[key] <- outcome$lost
      if (!is.null(outcome$scores)) done(tasks[[key]], outcome$scores)
      if (is.null(outcome$future)) running[[key]] <- NULL
    }
  }
}

# The state of a task is its running `future`, its `scores`, or why its worker was `lost`. Only an
# error in reaching a worker counts as a loss: another try would not mend the others.
launch_task <- function(task) {
  made <- attempt(task_future(task))
  if (!is.null(made$error)) {
    return(list(scores = fail_task(task, paste("Could not send it to a worker:", made$error))))
  }
  started <- attempt(future::run(made$value))
  list(future = started$value, lost = started$error)
}

poll_task <- function(state, task) {
  if (is.null(state$future)) {
    return(state)
  }
  ended <- attempt(if (future::resolved(state$future, timeout = 0.01)) future::result(state$future))
  if (is.null(ended$value)) {
    return(if (is.null(ended$error)) state else list(lost = ended$error))
  }
  tryCatch(
    list(scores = future::value(state$future)),
    FutureError = function(e) list(lost = conditionMessage(e)),
    error = function(e) {
      list(scores = fail_task(task, paste("The worker could not run it:", conditionMessage(e))))
    }
  )
}

task_future <- function(task) {
  needs <- lapply(c(task$generate, task$methods), workspace_needs)
  gather <- function(field) unique(unlist(lapply(needs, `[[`, field)))
  future::future(
    worker_call(run_task, task),
    substitute = FALSE, envir = globalenv(), seed = NULL, lazy = TRUE,
    globals = mget(as.character(gather("variables")), globalenv()), packages = gather("packages")
  )
}

# A function travels with its enclosing frames, but not with the workspace or attached packages.
workspace_needs <- function(f) {
  if (identical(topenv(environment(f)), globalenv())) {
    found <- future::getGlobalsAndPackages(f, envir = environment(f))
    list(variables = intersect(names(found$globals), names(globalenv())), packages = found$packages)
  }
}
