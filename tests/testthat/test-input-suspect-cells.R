measured <- withr::with_seed(1, array(rnorm(2400, 20, 3), c(40, 20, 3)))
ratings <- withr::with_seed(1, matrix(sample(5, 600, TRUE), 60))
some <- seq(7, 600, by = 40)

test_that("a repeated code is named with its count, at either end", {
  for (code in c(-999, -99, -1, 99, 9999, -999.25)) {
    expect_warning(check_array(replace(measured, some, code)), paste(code, "in 15 cells"))
  }
  expect_warning(check_array(replace(ratings, some, 9)), "9 in 15 cells")
  expect_warning(check_array(replace(ratings, some, c(-9, 98, 99))), "-9 in 5.*98 in 5.*99 in 5")
  expect_warning(check_array(replace(measured, c(1, 99), 999)), "999 in 2 cells")
  incomes <- withr::with_seed(1, matrix(round(runif(900, 0, 2000)), 90))
  expect_warning(check_array(replace(incomes, some, -99)), "-99 in 15")
})

test_that("a rare code is found in every form of array", {
  skip_if_not_installed("slam")
  x <- replace(withr::with_seed(1, matrix(rpois(2.4e6, 0.1), 2000)), 2.4e6 - 0:3 * 11, 9999)
  for (form in list(x + 0, as_lazy(x), as_lazy(slam::as.simple_triplet_matrix(x)))) {
    expect_warning(check_cells(form, "x"), "9999 in 4 cells")
  }
})

test_that("either triangle is noticed, blank or zero, with or without the diagonal", {
  pairs <- as.matrix(eurodist) + 1
  for (blank in c(NA, 0)) {
    for (diagonal in c(TRUE, FALSE)) {
      expect_warning(check_array(replace(pairs, upper.tri(pairs, diagonal), blank)), "upper tri")
      expect_warning(check_array(replace(pairs, lower.tri(pairs, diagonal), blank)), "lower tri")
    }
  }
  x <- pairs * lower.tri(pairs, TRUE)
  advice <- tryCatch(check_array(x), warning = conditionMessage)
  eval(str2lang(sub(".*by `([^`]*)`.*", "\\1", advice)))
  expect_identical(x, pairs)
  layers <- aperm((pairs * upper.tri(pairs)) %o% 1:2, c(1, 3, 2))
  expect_warning(check_array(layers), "lower triangle.*\"mode1\" and \"mode3\"")
  skip_if_not_installed("Matrix")
  links <- withr::with_seed(1, Matrix::triu(Matrix::rsparsematrix(5000, 5000, nnz = 2000)))
  expect_warning(check_cells(as_lazy(links), "x"), "lower triangle")
})

test_that("ordinary data draw no warning", {
  withr::local_seed(1)
  ordinary <- list(
    measured * 1e200, measured * 1e-200, matrix(7, 5, 5), matrix(1:3, 1), matrix(-9),
    measured, round(measured), ratings, ratings - 3, ratings > 2, measured * (measured > 19),
    matrix(rnbinom(4e4, mu = 40, size = 0.1), 400), matrix(rbinom(900, 1, 0.05), 30), diag(9),
    cbind(measured[, 1:3, 1], 2020:2021), round(100 * cor(ratings)), as.matrix(eurodist),
    planted_counts(c(100, 100), c(10, 10), rate = 20, spread = 1)$x, iris3, nyc_departures
  )
  for (x in ordinary) expect_silent(check_array(x))
})

test_that("a code is named before a long table averages it away, and in new slices", {
  long <- as.data.frame.table(replace(measured, some, -99))
  expect_warning(as_tensor(long, 1:2, "Freq", aggregate = mean), "`Freq` has -99 in 15")
  expect_warning(predict(coco(measured), replace(measured, some, -99), 1), "`newdata` has -99")
})

test_that("the thin tail of many counts is no code", {
  x <- matrix(rep_len(0:8, 9e4), 300)
  unsampled <- setdiff(seq_along(x), spread_positions(length(x), 5000))
  expect_silent(warn_missing_codes(replace(x, unsampled[1:36], rep(9:20, 3)), "x"))
})
