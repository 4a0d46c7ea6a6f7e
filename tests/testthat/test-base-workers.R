test_that("a call carries the options under which it was made, and puts the others back", {
  read <- function(x) list(x, getOption("cvxcoclust.max_cells"), getOption("cvxcoclust.other"))
  call <- withr::with_options(list(cvxcoclust.max_cells = 7), worker_call(read, quote(name)))
  withr::local_options(cvxcoclust.max_cells = 9, cvxcoclust.other = TRUE)
  expect_identical(eval(call, emptyenv()), list(quote(name), 7, NULL))
  expect_identical(read(1), list(1, 9, TRUE))
})
