test_that("numbers read as text are converted", {
  text <- c(" 1.5", "-2E3", "+.5", "\u22124", "", "N/A", NA)
  expect_identical(read_values(text, "y"), c(1.5, -2000, 0.5, -4, NA, NA, NA))
  expect_identical(read_values(factor(c("10", "5")), "y"), c(10, 5))
  expect_identical(read_values(c("1,234", "2,000.5", "7"), "y"), c(1234, 2000.5, 7))
})

test_that("other text gets an error with the row and the cause", {
  expect_error(read_values(c("1", "2,5"), "y"), "`y`.*row 2 has \"2,5\".*decimal comma")
  expect_error(read_values("1.234,5", "y"), "decimal comma")
  expect_error(read_values(c("1,234", "5"), "y"), "either a decimal comma or a thousands")
  expect_error(read_values(c("1,234.5", "2,5"), "y"), "not a plain number")
  expect_error(read_values("12%", "y"), "percent")
  expect_error(read_values("0x1A", "y"), "not a plain number")
  expect_error(read_values(c("1", "y"), "y"), "repeats the header")
  expect_error(read_values("{none}", "y"), "\\{none\\}.*na.strings")
  expect_error(read_values(Sys.Date(), "y"), "not Date values")
})

test_that("values that a class declares missing are missing, by every route", {
  .S3method("is.na", "coded_99", function(x) unclass(x) == 99)
  coded <- function(x) structure(x, class = "coded_99")
  table <- data.frame(a = 1:2, b = c(5, 7))
  table$y <- coded(c(3, 99))
  expect_identical(unname(check_array(table)[, "y"]), c(3, NA))
  expect_identical(unname(diag(as_tensor(table, value = "y"))), c(3, NA))
  expect_identical(check_array(coded(matrix(c(1, 99), 1))), matrix(c(1, NA), 1))
})
