# The slices that `key` gives, after checking that no row lost its value.
slices_of <- function(key) {
  x <- as_tensor(data.frame(key, row = seq_along(key), y = seq_along(key)), value = "y")
  testthat::expect_equal(unname(colSums(x, na.rm = TRUE)), seq_along(key))
  rownames(x)
}

test_that("factors, numbers and dates keep their order", {
  expect_identical(slices_of(factor(c("hi", "lo"), c("lo", "mid", "hi"))), c("lo", "hi"))
  expect_identical(slices_of(c(1e5, 9, -2.5, 0.3, 0.1 + 0.2)), c("-2.5", "0.3", "9", "100000"))
  expect_identical(slices_of(1e15 + 2:1), c("1000000000000001", "1000000000000002"))
  expect_identical(slices_of(c(TRUE, FALSE)), c("FALSE", "TRUE"))
  expect_identical(slices_of(as.Date("2020-01-01") - 0:1), c("2019-12-31", "2020-01-01"))
})

test_that("times that print alike stay apart", {
  expect_length(slices_of(as.POSIXct("2020-01-01", tz = "UTC") + c(0.25, 0.5)), 2)
  clocks_back <- as.POSIXct("2013-11-03 00:30", tz = "America/New_York") + 3600 * 1:2
  expect_length(slices_of(clocks_back), 2)
})

test_that("text is ordered as a reader would order it", {
  expect_identical(slices_of(c("g10", "H1", "g2", "a")), c("a", "g2", "g10", "H1"))
  expect_identical(slices_of(c("10", "-1", "0.5", "0.25")), c("-1", "0.25", "0.5", "10"))
  expect_identical(slices_of(c("Apr", "Dec", "Jan")), c("Jan", "Apr", "Dec"))
})

test_that("one word in two encodings is one slice", {
  word <- "Z\u00fcrich"
  latin1 <- iconv(word, "UTF-8", "latin1")
  expect_identical(slices_of(c(word, latin1, "\u6771\u4eac")), c(word, "\u6771\u4eac"))
  Encoding(latin1) <- "bytes"
  expect_warning(expect_identical(slices_of(latin1), "Z<fc>rich"), "fileEncoding")
})

test_that("keys that differ in case or outer spaces draw a warning and stay apart", {
  expect_warning(expect_length(slices_of(c("Oslo", "oslo")), 2), "\"Oslo\", \"oslo\"")
  expect_warning(slices_of(factor(c("Oslo", "Oslo "))), "outer spaces")
  expect_warning(slices_of(c("Oslo", "\u00a0Oslo")), "outer spaces")
})

test_that("fractions of a second are rounded", {
  times <- as.POSIXct("2021-03-04 05:06:07", tz = "UTC") + c(0.1, 0.7)
  expect_identical(slices_of(times), paste0("2021-03-04 05:06:07.", c(1, 7), "00000 +0000"))
})

test_that("the order of accented keys does not depend on the locale", {
  keys <- c("\u00f6a", "\u00d6b", "\u00f6c")
  expect_identical(slices_of(rev(keys)), keys)
  expect_identical(withr::with_locale(c(LC_CTYPE = "C"), slices_of(rev(keys))), keys)
})
