wide <- function(..., rows = NULL) check_array(read.csv(text = c(...), row.names = rows))

test_that("text in a wide table is read as in a long one", {
  expected <- cbind(a = c(1, NA, 1234.5), b = c(NA, 2, 1000), c = NA)
  lines <- c("a,b,c", "1,n/a,NULL", "#N/A, 2,", "\"1,234.5\",\"1,000\",")
  expect_identical(wide(lines), expected)
  expect_identical(check_array(read.csv(text = lines, stringsAsFactors = TRUE)), expected)
  expect_identical(check_array(matrix(c("1", "N/A"), 1)), matrix(c(1, NA), 1))
})

test_that("a cell that is not a number is named, with its cause", {
  expect_error(
    wide("id,a,b", "p,1,2", "q,3,#DIV/0!", rows = 1),
    "row 2 \\(\"q\"\\) of the column `b` has \"#DIV/0!\".*na.strings"
  )
  expect_error(wide("a,b", "\"1,5\",2", "\"2,5\",3"), "column `a`.*decimal comma")
  expect_error(wide("a,b", "1,2", "a,b", "3,4"), "repeats the header")
  expect_error(wide("a,b", "1,<0.5", "2,1"), "a bound")
  expect_error(wide("a,b", "1,(3)", "2,1"), "leading minus")
  expect_error(check_array(matrix(c("1", "2", "3%", "4"), 2)), "\\[1, 2\\] has \"3%\"")
})

test_that("a wrong separator and a title are told from a column of labels", {
  expect_error(wide("id;a;b", "p;1;2", "q;3;4", rows = 1), "wrong separator.*sep = \";\"")
  expect_error(wide("id;a;b", "p;1;2,5", "q;3;4,5"), "read.csv2")
  expect_error(wide("a\tb", "1\t2", "3\t4"), "sep = \"\\t\"", fixed = TRUE)
  expect_error(check_array(read.csv2(text = c("a,b,c", "1,2,3"))), "sep = \",\"")
  expect_error(wide("Results,,", "id,a,b", "p,1,2", "q,3,4"), "Row 1.*header.*skip")
  expect_error(wide("gene,a", "7SK,1", "TP53,2", "MYC,3"), "`gene` \\(text\\)")
})

test_that("the advice for a column of labels works", {
  x <- data.frame(day = as.Date("2020-01-01") + 0:1, `a b` = 1:2, check.names = FALSE)
  advice <- tryCatch(check_array(x), error = conditionMessage)
  mended <- eval(str2lang(sub(".*use `([^`]*)`.*", "\\1", advice)))
  expect_identical(check_array(mended), cbind(`a b` = c(`2020-01-01` = 1, `2020-01-02` = 2)))
})

test_that("matrix columns and durations are numbers", {
  x <- data.frame(wait = as.difftime(1:2, units = "mins"), m = I(cbind(u = 3:4, v = 5:6)))
  expect_identical(check_array(x), cbind(wait = c(1, 2), m.u = 3:4, m.v = 5:6))
})

test_that("durations are brought to one unit", {
  x <- data.frame(a = as.difftime(30, units = "mins"), b = as.difftime(2, units = "hours"))
  expect_identical(check_array(x), cbind(a = 30, b = 120))
})

test_that("a table with categories is offered both of its readings", {
  expect_error(coco(iris), "`Species` \\(factor\\).*transform = \"mixed\".*as_tensor")
})
