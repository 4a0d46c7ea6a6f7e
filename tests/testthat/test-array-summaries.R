test_that("squares are summed over the observed cells, about the means given", {
  x <- matrix(c(1, 3, NA, 2, 8, NA, 5, NA, 7), 3)
  labels <- list(c(1L, 1L, 2L), c(1L, 1L, 2L))
  means <- matrix(c(2, NA, 4, 7), 2)
  expect_equal(block_squares(x, labels, means, quiet_runtime()), matrix(c(38, 0, 1, 0), 2))
  counts <- matrix(c(4, 0, 1, 1), 2)
  expect_equal(block_spread(x, labels, means, counts), matrix(c(sqrt(38 / 3), NA, NA, NA), 2))
})
