parts <- withr::with_seed(1, matrix(rgamma(240, 4), 20, dimnames = list(letters[1:20], NULL)))

test_that("a total is named wherever it stands, in any mode and form", {
  for (after in c(0, 7, 20)) {
    x <- rbind(parts, `Grand total` = round(colSums(parts), 1))[append(1:20, 21, after), ]
    expect_warning(check_array(x), "\"Grand total\" of mode \"mode1\" seems to be a summary")
    expect_warning(check_array(t(x)), "of mode \"mode2\"")
    expect_warning(check_cells(as_lazy(x), "x"), "\"Grand total\"")
  }
  expect_warning(check_array(addmargins(Titanic, 1)), "\"Sum\" of mode \"Class\"")
  holed <- with_holes(parts, 0.1)
  expect_warning(check_array(rbind(holed, all = colSums(holed, na.rm = TRUE))), "\"all\"")
})

test_that("a counter's leftovers are named", {
  x <- rbind(N_unmapped = 1:12, parts, `__no_feature` = 12:1)
  expect_warning(check_array(x), "slices \"N_unmapped\", \"__no_feature\".* seem to")
})

test_that("a first column that numbers the rows is named", {
  expect_warning(check_array(cbind(X = 1:32, mtcars)), "`X` seems only to number.*x\\[, -1\\]")
})

test_that("a name alone, or a pattern without noise, draws no warning", {
  for (x in list(cbind(parts, total = 2), outer(1:17, 1:9), scale(parts), mtcars, iris[1:4])) {
    expect_silent(check_array(x))
  }
})
