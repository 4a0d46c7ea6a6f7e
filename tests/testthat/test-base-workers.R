test_that("a call carries the options under which it was made, and puts the others back", {
  read <- function(x) list(x, getOption("cvxcoclust.max_cells"), getOption("cvxcoclust.other"))
  call <- withr::with_options(list(cvxcoclust.max_cells = 7), worker_call(read, quote(name)))
  withr::local_options(cvxcoclust.max_cells = 9, cvxcoclust.other = TRUE)
  expect_identical(eval(call, emptyenv()), list(quote(name), 7, NULL))
  expect_identical(read(1), list(1, 9, TRUE))
})

test_that("work that loses its worker is tried once more", {
  skip_if_not_installed("future")
  skip_on_cran()
  plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(plan))
  dies <- function(item, runtime, mark, always) {
    if (item == 2 && (always || !file.exists(mark)) && file.create(mark)) quit(save = "no")
    10 * item
  }
  environment(dies) <- baseenv()
  run <- function(always) map_on_plan(1:3, dies, quiet_runtime(), TRUE, tempfile(), always)
  expect_equal(run(FALSE), list(10, 20, 30))
  expect_error(run(TRUE), "lost twice")
})
