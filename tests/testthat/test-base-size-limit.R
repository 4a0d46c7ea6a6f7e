test_that("a refusal states the cells, the memory and the fix", {
  expect_error(
    check_size(8e12, "The {array}", "Use fewer {keys}."),
    "The \\{array\\} would need 8e\\+12 cells \\(64 TB\\).*1e\\+09 cells \\(8 GB\\).*fewer \\{keys"
  )
})

test_that("the limit can be moved", {
  withr::local_options(cvxcoclust.max_cells = 8)
  expect_error(check_array(diag(3)), "9 cells")
  withr::local_options(cvxcoclust.max_cells = Inf)
  expect_identical(check_array(diag(3)), diag(3))
  withr::local_options(cvxcoclust.max_cells = "many")
  expect_error(check_array(diag(3)), "max_cells.*\"many\"")
})

test_that("a sparse matrix is measured before it is made dense", {
  skip_if_not_installed("Matrix")
  huge <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e6, 1e6))
  expect_error(check_array(huge), "dense form.*1e\\+12 cells \\(8 TB\\)")
})
