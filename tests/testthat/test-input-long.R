sales <- data.frame(shop = c("a", "b", "a"), item = c("x", "x", "y"), sold = c(1, 2, NA))
shop_item <- function(...) {
  matrix(c(...), 2, dimnames = list(shop = c("a", "b"), item = c("x", "y")))
}

test_that("an array survives the trip through a shuffled long table", {
  withr::local_seed(1)
  for (order in 2:5) {
    shape <- sample(4, order, replace = TRUE)
    labels <- setNames(lapply(shape, function(n) sample(letters, n)), paste0("key", 1:order))
    x <- array(rnorm(prod(shape)), shape, labels)
    long <- as.data.frame.table(x)
    expect_identical(as_tensor(long[sample(nrow(long)), ], names(labels), "Freq"), x)
  }
})

test_that("absent combinations get `fill`, and missing values stay missing", {
  expect_identical(as_tensor(sales, 1:2, 3), shop_item(1, 2, NA, NA))
  expect_identical(as_tensor(sales, 1:2, 3, fill = 0), shop_item(1, 2, NA, 0))
  expect_error(as_tensor(sales, 1:2, 3, fill = "0"), "`fill`.*\"0\"")
})

test_that("a tibble gives the same array", {
  skip_if_not_installed("tibble")
  expect_identical(as_tensor(tibble::as_tibble(sales), 1:2, 3), as_tensor(sales, 1:2, 3))
})

test_that("empty rows are dropped, and a row that lacks a key is named", {
  expect_identical(as_tensor(rbind(sales, NA, list("", " ", NA)), 1:2, 3), as_tensor(sales, 1:2, 3))
  expect_error(as_tensor(rbind(sales, list("b", "", 4)), 1:2, 3), "`item` is missing in row 4")
  expect_error(as_tensor(sales[0, ], 1:2, 3), "no rows")
})

test_that("repeated keys need `aggregate`, and the error shows one", {
  twice <- rbind(sales, NA, list("b", "x", 4))
  expect_error(as_tensor(twice, 1:2, 3), "rows 2, 5 have shop = \"b\", item = \"x\".*aggregate")
  expect_error(as_tensor(twice, 1:2, 3, aggregate = "mean"), "must be a function")
  expect_error(as_tensor(twice, 1:2, 3, aggregate = range), "one number.*c\\(1, 1\\)")
})

test_that("`aggregate` sees each cell's observed values", {
  keys <- c("cyl", "gear", "am")
  means <- tapply(mtcars$mpg, mtcars[keys], mean)
  expect_equal(as_tensor(mtcars, keys, "mpg", aggregate = mean), means)
  expect_equal(as_tensor(mtcars, keys, "mpg", 0, length), unclass(table(mtcars[keys])))
  holes <- rbind(sales, list("a", "x", NA))
  expect_identical(as_tensor(holes, 1:2, 3, fill = 0, aggregate = sum), shop_item(1, 2, NA, 0))
})

test_that("keys that span too many cells are refused before allocation", {
  ids <- data.frame(a = 1:20000, b = 1:20000, c = 1:20000, y = 1)
  expect_error(as_tensor(ids, 1:3, "y"), "20,000 a x 20,000 b.*8e\\+12 cells \\(64 TB\\)")
})

test_that("other array classes are converted and take no other argument", {
  expect_identical(as_tensor(Titanic), unclass(Titanic))
  expect_error(as_tensor(Titanic, modes = 1:2), "must be a data frame")
})

clicks <- data.frame(
  shop = c("a", "a", "b", "b", "a", "a"), item = c("x", "x", "x", "y", "y", "x"),
  rate = c(0.5, 0.1, 0, Inf, NA, NA), shown = c(2, 6, 5, 0, NA, 9)
)

test_that("repeated cells are pooled by their precision, and 0 means missing", {
  x <- as_tensor(clicks, value = "rate", precision = "shown")
  expect_equal(check_array(x), shop_item(0.2, 0, NA, NA))
  expect_identical(attr(x, "precision"), shop_item(8, 5, 0, 0))
  expect_identical(as_tensor(clicks, 1:2, precision = 4), x)
  expect_identical(as_tensor(x), x)
  expect_error(coco(list(x, x)), "precision.*long tables")

  skip_if_not_installed("slam")
  sparse <- as_tensor(clicks, 1:2, sparse = TRUE, precision = "shown")
  expect_equal(sparse$v, c(0.2, 0))
  expect_identical(attr(sparse, "precision"), c(8, 5))
  expect_identical(as_tensor(sparse), x)
})

test_that("an edge and its reverse pool their precision", {
  edges <- data.frame(from = c("a", "b", "a"), to = c("b", "a", "a"), y = c(1, 5, 7), n = 3:1)
  x <- as_tensor(edges, 1:2, symmetric = 1:2, precision = "n")
  expect_equal(c(x), c(7, 2.6, 2.6, NA))
  expect_identical(c(attr(x, "precision")), c(1, 5, 5, 0))
})

test_that("a precision that cannot be used is refused", {
  reshape <- function(data = clicks, ...) as_tensor(data, 1:2, "rate", ..., precision = "shown")
  for (wrong in c(-1, Inf, NA)) {
    data <- transform(clicks, shown = replace(shown, 3, wrong))
    expect_error(reshape(data), paste0("`shown`.* is ", wrong, " in row 3.*or 0"))
  }
  expect_error(reshape(transform(clicks, shown = "many")), "`precision` column `shown`.*row 1")
  expect_error(reshape(aggregate = sum), "`aggregate` cannot go with `precision`")
  expect_error(reshape(fill = 0), "`fill` must be NA, not 0")
  expect_error(as_tensor(clicks, 1:2, 3, precision = 3), "neither a key nor the value")
  expect_error(as_tensor(clicks, 1:2, 3, precision = "n"), "`precision` asks for a column")
})
