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
