# The tasks of a study on the user's future plan.

# Calls `done(task, scores)` once for each of `tasks`, as their batches finish.
run_tasks <- function(tasks, done) {
  shared <- has_parallel_plan()
  for (batch in in_batches(tasks, shared)) {
    needs <- if (shared) workspace_needs(batch)
    found <- if (shared) lapply_on_plan(batch, run_task, needs = needs) else lapply(batch, run_task)
    for (i in seq_along(batch)) {
      done(batch[[i]], if (is.null(found)) run_apart(batch[[i]], needs) else found[[i]])
    }
  }
}

# The task may be what killed its worker, so it gets a process of its own and not this one.
run_apart <- function(task, needs) {
  node <- parallel::makePSOCKcluster(1)
  on.exit(close(node[[1]]$con))
  run <- attempt({
    parallel::clusterCall(node, ".libPaths", .libPaths())
    parallel::clusterCall(node, lapply, needs$packages, library, character.only = TRUE)
    parallel::clusterExport(node, needs$variables)
    parallel::clusterCall(node, call_with_options, task, run_task, list(), package_options())[[1]]
  })
  if (is.null(run$error)) run$value else fail_task(task, paste("The worker was lost:", run$error))
}

# A function travels with its enclosing frames, but not with the workspace or attached packages.
workspace_needs <- function(tasks) {
  used <- unlist(lapply(tasks, `[`, c("generate", "methods")))
  own <- Filter(function(f) identical(topenv(environment(f)), globalenv()), used)
  found <- lapply(own, function(f) future::getGlobalsAndPackages(f, envir = environment(f)))
  list(
    variables = intersect(names(globalenv()), unlist(lapply(found, function(f) names(f$globals)))),
    packages = unique(unlist(lapply(found, `[[`, "packages")))
  )
}
