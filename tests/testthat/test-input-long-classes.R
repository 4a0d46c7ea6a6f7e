# Each cell's precision is ten times its value.
cells <- array(c(1:22, NA, NA), 4:2, list(a = letters[1:4], b = letters[5:7], c = letters[8:9]))
cells[2, 1, 1] <- NA
long <- transform(as.data.frame.table(cells), n = 10 * Freq)

expect_moved <- function(x, move) {
  expected <- move(cells + 0)
  found <- as_tensor(move(x))
  testthat::expect_identical(plain_array(found, "x"), expected)
  testthat::expect_identical(attr(found, "precision"), 10 * replace(expected, is.na(expected), 0))
}

moves <- list(
  function(x) x[c(4, 2, 1), -2, ], function(x) aperm(x),
  function(x) aperm(x, c("b", "a", "c"))[2:3, , ]
)

test_that("a dense array keeps its precision as its cells move", {
  x <- as_tensor(long, 1:3, precision = "n")
  own <- list(
    function(x) t(x[, , "i"]), function(x) x[1, , , drop = FALSE], function(x) head(x, 2),
    function(x) `rownames<-`(x, 4:1), function(x) `dim<-`(x, c(12, 2))
  )
  for (move in c(moves, own)) expect_moved(x, move)
  expect_identical(x[, 1, 1], cells[, 1, 1] + 0)
  expect_equal(apply(x, 2, sum, na.rm = TRUE), apply(cells, 2, sum, na.rm = TRUE))
  expect_output(print(x), "Each cell has a precision")
})

test_that("a sparse array keeps its missing cells and its precision as its cells move", {
  skip_if_not_installed("slam")
  x <- as_tensor(long, 1:3, sparse = TRUE, precision = "n")
  for (move in moves) expect_moved(x, move)
  expect_identical(x[1:3], c(1, NA, 3))
  expect_error(x[1, 1, 1] <- 0, "Change the long table")

  plain <- as_tensor(long[1:12, ], 1:2, "Freq", sparse = TRUE)
  expect_identical(as.array(t(plain[2:3, ])), t(cells[2:3, , 1]) + 0)
})
