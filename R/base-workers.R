# Carrying the package's options to another process, such as a worker of a future plan.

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
