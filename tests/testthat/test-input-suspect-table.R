measured <- withr::with_seed(1, data.frame(a = rnorm(30), b = rnorm(30), c = rpois(30, 9)))

test_that("a column that numbers the rows is named", {
  expect_warning(check_array(cbind(n = 1:30, measured)), "`n` seems only to number.*x\\[, -1\\]")
  expect_warning(check_array(as.matrix(cbind(measured, year = 2020:1991))), "`year`.*-4")
  expect_warning(check_array(cbind(X = 1:30, measured)[c(2, 3, 7, 9, 20), ]), "`X`")
  expect_warning(check_array(cbind(measured, patient_id = (1:30)^2)), "`patient_id`")
})

test_that("a long table of numbers is told, and the advice reshapes it", {
  x <- cbind(y = measured$a, expand.grid(id = 1:6, year = 2001:2005))
  advice <- tryCatch(check_array(x), warning = conditionMessage)
  expect_match(advice, "long table.*`id` and `year`")
  expect_identical(c(eval(str2lang(sub(".*with `(.*)`.*", "\\1", advice)))), measured$a)
  flights <- data.matrix(nyc_delays)
  expect_warning(check_array(flights), "`destination`, `hour`,? and `month`")
})

test_that("ordinary tables draw no warning", {
  ranks <- sapply(measured, rank, ties.method = "first")
  for (x in list(measured, ranks, iris[1:4], mtcars, women, trees, stackloss, volcano, cars)) {
    expect_silent(check_array(x))
  }
})
