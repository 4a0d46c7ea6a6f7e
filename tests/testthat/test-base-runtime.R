test_that("results do not depend on the thread count", {
  # Threads share a pass only past 200,000 cells.
  x <- planted(c(35, 30), c(40, 20), c(30, 30), sigma = 3)$x
  for (weights in c("adaptive", "paper")) {
    fits <- lapply(1:2, function(threads) {
      coco(x, weights = weights, control = coco_control(threads = threads))
    })
    fields <- c("coordinates", "choice", "path", "convex", "clusters")
    expect_identical(fits[[1]][fields], fits[[2]][fields])
  }
})

test_that("a forked process works after its parent has used threads", {
  skip_on_os("windows")
  x <- planted(c(20, 15), c(20, 10), c(15, 15))$x
  clusters <- function(...) coco_clusters(coco(x, control = coco_control(threads = 2)))
  expected <- clusters()
  expect_equal(parallel::mclapply(1:2, clusters, mc.cores = 2), list(expected, expected))
})

test_that("the default thread count respects the environment", {
  threads <- function(asked, limit = NA) {
    withr::local_envvar(OMP_NUM_THREADS = asked, `_R_CHECK_LIMIT_CORES_` = limit)
    default_threads()
  }
  expect_equal(c(threads(NA), threads("1"), threads("8,2"), threads("many")), c(2, 1, 8, 2))
  expect_equal(threads("8", "TRUE"), 2)
})

test_that("an interrupt ends a long solve, and the next call works", {
  skip_if_not_installed("callr")
  skip_on_cran()
  skip_on_os("windows")
  started <- withr::local_tempfile()
  session <- callr::r_bg(args = list(started), function(started) {
    x <- array(sin(seq_len(40^3)^2), c(40, 40, 40))
    endless <- cvxcoclust::coco_control(tol = 1e-300, max_iter = 2e9, accelerate = FALSE)
    outcome <- tryCatch(interrupt = function(condition) "interrupted", {
      file.create(started)
      repeat cvxcoclust::coco_solve(x, 1e4, control = endless)
    })
    list(outcome, cvxcoclust::coco(iris3)$convex$converged)
  })
  withr::defer(session$kill())
  while (!file.exists(started) && session$is_alive()) Sys.sleep(0.05)
  Sys.sleep(0.5)
  session$interrupt()
  session$wait(120000)
  expect_equal(session$get_result(), list("interrupted", TRUE))
})

test_that("progress is shown on request", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  shown <- cli::cli_fmt(local(new_runtime(coco_control(progress = TRUE))$tick("Denoising")))
  expect_match(shown, "Denoising", all = FALSE)
  expect_silent(coco(iris3, control = coco_control(progress = FALSE)))
})

test_that("an unknown instruction set is refused", {
  withr::local_options(cvxcoclust.instructions = "mmx")
  expect_error(coco(iris3), "cvxcoclust.instructions.*mmx")
})

test_that("a time limit ends a long solve with its own error", {
  skip_on_cran()
  x <- array(sin(seq_len(40^3)^2), c(40, 40, 40))
  endless <- coco_control(tol = 1e-300, max_iter = 2e9, accelerate = FALSE, threads = 1)
  withr::defer(setTimeLimit())
  outcome <- tryCatch(error = conditionMessage, interrupt = function(condition) "interrupted", {
    setTimeLimit(elapsed = 0.5)
    repeat coco_solve(x, 1e4, control = endless)
  })
  expect_identical(outcome, gettext("reached elapsed time limit", domain = "R"))
})

test_that("the default thread count stays within OpenMP's own setting", {
  skip_if_not_installed("callr")
  skip_on_cran()
  # OpenMP reads the variable once, which leaves it as after omp_set_num_threads(1).
  threads <- callr::r(env = c(OMP_NUM_THREADS = "1"), function() {
    package <- asNamespace("cvxcoclust")
    package$cpp_openmp_threads()
    Sys.unsetenv("OMP_NUM_THREADS")
    package$new_runtime(cvxcoclust::coco_control())$threads
  })
  expect_equal(threads, 1)
})

test_that("an error in R ends work on several threads, and the next call works", {
  survey <- coco(withr::with_seed(1, normal(300, 5)), modes = 1)$stages$modes$surveys[[1]]
  for (threads in 1:2) {
    runtime <- on_threads(threads)
    failing <- replace(runtime, "tick", list(function() stop("Enough.")))
    expect_error(survey_levels(survey, rep(10, 2e4), failing), "Enough.")
    expect_identical(survey_levels(survey, 1:10, runtime), survey$levels[1:10])
  }
})
