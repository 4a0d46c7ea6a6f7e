test_that("equal rows share a number, in sorted order", {
  expect_identical(group_rows(list(c(2, 1, 2, 2), c(5, 9, 4, 5))), c(3L, 1L, 2L, 3L))
  expect_identical(group_rows(list(c(1, 1 + 2e-16, 1, 0, -0))), c(2L, 3L, 2L, 1L, 1L))
  expect_identical(group_rows(list(7, 7)), 1L)
})
