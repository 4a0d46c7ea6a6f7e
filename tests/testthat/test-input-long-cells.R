skip_if_not_installed("slam")

visits <- data.frame(a = c("p", "q", "p", "r"), b = c("x", "x", "y", "y"), n = c(4, 0, NA, 2))

test_that("a sparse array stores what differs from `fill`, and has the dense one's cells", {
  zeros <- as_tensor(visits, 1:2, fill = 0, sparse = TRUE)
  expect_identical(zeros$v, c(4, NA, 2))
  expect_null(attr(zeros, "fill"))
  expect_identical(as.array(zeros), as_tensor(visits, 1:2, fill = 0))

  observed <- as_tensor(visits, 1:2, sparse = TRUE)
  expect_identical(observed$v, c(4, 0, 2))
  expect_identical(attr(observed, "fill"), NA_real_)
  expect_identical(check_array(observed), as_tensor(visits, 1:2))
  expect_error(as_tensor(visits, 1:2, fill = 1, sparse = TRUE), "`fill` must be 0 or NA, not 1")
})

test_that("`aggregate` and `symmetric` give the same cells sparse as dense", {
  reshape <- function(sparse) as_tensor(mtcars, 9:11, "hp", 0, sum, c("gear", "carb"), sparse)
  expect_identical(as_tensor(reshape(TRUE)), reshape(FALSE))
})

test_that("neighbouring cells stay apart in an array of more than 2^53", {
  n <- 2000
  table <- as.data.frame(matrix(seq_len(n), n, 7))
  table <- rbind(table, c(n - 1, rep(n, 5), -1))
  x <- as_tensor(table, 1:6, sparse = TRUE)
  expect_identical(dim(x), rep(2000L, 6))
  expect_identical(tail(x$v, 2), c(-1, n))
  expect_equal(x$i[n, ], c(n - 1, rep(n, 5)))
})
