skip_on_cran()
skip_if_not_installed("future.apply")

sequential_results <- toy_study()

test_that("workers give the sequential results, and see the workspace and attached packages", {
  local_workers()
  assign("study_test_helper", at_console(guess), globalenv())
  withr::defer(rm("study_test_helper", envir = globalenv()))
  method <- at_console(function(x) {
    stopifnot(Sys.getpid() != caller, adjusted_rand(1:2, 1:2) == 1)
    study_test_helper(x)
  }, caller = Sys.getpid())
  expect_equal(toy_study(list(guess = method)), sequential_results)
})

# `method`, except that its first call on noisy data ends the process and creates `marker`.
dies_once <- function(method, marker) {
  list(guess = at_console(function(x) {
    if (sd(x) > 3 && dir.create(marker, showWarnings = FALSE)) tools::pskill(Sys.getpid())
    method(x)
  }, marker = marker, method = at_console(method)))
}

test_that("a worker that is killed midway costs no result", {
  local_workers()
  marker <- withr::local_tempfile()
  assign("study_test_helper", at_console(guess), globalenv())
  withr::defer(rm("study_test_helper", envir = globalenv()))
  method <- function(x) if (adjusted_rand(1:2, 1:2) == 1) study_test_helper(x)
  expect_lost_worker(results <- toy_study(dies_once(method, marker)))
  expect_equal(results, sequential_results)
  expect_true(dir.exists(marker))
  expect_s3_class(future::plan(), "multisession")
  expect_equal(future::nbrOfWorkers(), 2)
})

test_that("a replicate that always kills its worker fails, and the user's cluster stays", {
  nodes <- parallel::makePSOCKcluster(1)
  withr::defer(attempt(close(nodes[[1]]$con)))
  previous <- future::plan(future::cluster, workers = nodes)
  withr::defer(attempt(future::plan(previous)))
  plan <- future::plan()
  dies <- at_console(function(x) if (sd(x) > 3) tools::pskill(Sys.getpid()) else list(1:8, 1:6))
  results <- suppressWarnings(toy_study(list(dies = dies), replicates = 1))
  expect_equal(results$k, c(8, 6, 48, NA))
  expect_match(results$error[4], "worker was lost")
  expect_identical(future::plan(), plan)
})

test_that("workers follow the package's options", {
  local_workers()
  withr::local_options(cvxcoclust.max_cells = 10)
  expect_warning(toy_study("default", replicates = 1), "the limit is 10 cells")
})

test_that("finished batches are in the cache while later ones run", {
  local_workers()
  cache <- withr::local_tempdir()
  saved <- at_console(function(x) list(pmin(1:8, length(dir(cache)) + 1), 1:6), cache = cache)
  results <- toy_study(list(saved = saved), data.frame(sigma = 1), 9, cache = cache)
  expect_equal(results$k[results$mode == "row"], rep(c(1, 8), c(8, 1)))
})
