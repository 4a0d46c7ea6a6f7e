# Tasks on the user's future plan. Each task is its own future, so that the calling process can
# save each result as it comes and a lost worker costs one task.

# Calls `done(task, scores)` once for each of `tasks`, which are named by their keys.
run_tasks <- function(tasks, done) {
  if (!has_parallel_plan()) {
    for (task in tasks) done(task, run_task(task))
    return(invisible())
  }
  reasons <- c(
    unsent = "Could not send it to a worker:", failed = "The worker could not run it:",
    lost = "The worker was lost:"
  )
  run_futures(length(tasks), function(i) task_future(tasks[[i]]), function(i, outcome) {
    scores <- outcome$value[[1]]
    if (is.null(scores)) {
      reason <- paste(reasons[[names(outcome)]], conditionMessage(outcome[[1]]))
      scores <- fail_task(tasks[[i]], reason)
    }
    done(tasks[[i]], scores)
  })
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
