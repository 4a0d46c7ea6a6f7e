on_threads <- function(threads) new_runtime(coco_control(threads = threads, progress = FALSE))

local_workers <- function(workers = 2, frame = parent.frame()) {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("future.apply")
  withr::local_options(parallelly.maxWorkers.localhost = Inf)
  previous <- future::plan(future::multisession, workers = workers)
  withr::defer(future::plan(previous), frame)
}

# Recent versions of future may run the lost work again themselves, with a warning of their own.
expect_lost_worker <- function(code) {
  warnings <- testthat::capture_warnings(code)
  testthat::expect_match(warnings, "worker was lost|FUTURE INTERRUPTED")
}

# A function as a user would type it at the console, with `...` in an enclosing frame.
at_console <- function(f, ...) `environment<-`(f, list2env(list(...), parent = globalenv()))
