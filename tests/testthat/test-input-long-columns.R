long <- data.frame(y = 1:2, a = c("p", "q"), b = c("r", "s"))

test_that("either of `modes` and `value` implies the other", {
  both <- as_tensor(long, c("a", "b"), "y")
  expect_identical(as_tensor(long, value = "y"), both)
  expect_identical(as_tensor(long, 2:3), both)
  expect_identical(as_tensor(long, c("b", "a")), t(both))
})

test_that("a wrong choice of columns lists the real ones", {
  expect_error(as_tensor(long), "two or more key columns.*\"y\", \"a\", \"b\"")
  expect_error(as_tensor(long, "a", "y"), "two or more")
  expect_error(as_tensor(long, 1:2, "y"), "one other column")
  expect_error(as_tensor(long, c("a", "B"), "y"), "`modes`.*lacks: \"B\"")
  expect_error(as_tensor(long, c("a", "a"), "y"), "distinct")
  expect_error(as_tensor(read.csv(text = "a;b;y\np;q;1"), c("a", "b"), "y"), "separator")
})

test_that("nested columns are refused, and one-column matrices accepted", {
  long$y <- scale(long$y, scale = FALSE)
  expect_equal(unname(diag(as_tensor(long, value = "y"))), c(-0.5, 0.5))
  long$a <- list(1, 2)
  expect_error(as_tensor(long, value = "y"), "`a` must hold one number")
})

test_that("an empty column is neither a key nor the value by default", {
  padded <- cbind(long, X = NA, X.1 = "")
  expect_identical(as_tensor(padded, value = "y"), as_tensor(long, value = "y"))
  expect_identical(as_tensor(padded, 2:3), as_tensor(long, value = "y"))
})

test_that("an empty column of any type is passed over, and named if that leaves keys repeated", {
  for (empty in list(NA_real_, as.Date(NA), " ", factor(NA))) {
    expect_identical(as_tensor(cbind(long, X = empty), value = "y"), as_tensor(long, value = "y"))
  }
  twice <- cbind(rbind(long, long), run = NA)
  expect_error(as_tensor(twice, value = "y"), "repeated keys.*Empty columns.*\"run\"")
  expect_error(as_tensor(cbind(long[2:3], y = NA), 1:2), "Empty columns.*\"y\"")
  expect_error(as_tensor(`names<-`(twice, c("y", "a", "b", "")), 2:4), "is missing in rows 1, 2")
})
