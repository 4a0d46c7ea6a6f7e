test_that("members are listed, given as ranges or counted, as room allows", {
  fit <- known_fit(matrix(0, 12, 1, dimnames = list(month.abb, NULL)), list(1 + (1:12 == 7), 1))
  expect_identical(members_text(fit, 1, 1:2, 22), c("Jan to Jun, Aug to Dec", "Jul"))
  expect_identical(members_text(fit, 1, 1, 12, lines = 2), "Jan to Jun,\nAug to Dec")
  expect_identical(members_text(fit, 1, 1, 12), "11 slices")
})

test_that("names without an order are never hidden in a range", {
  antigens <- c("S", "RBD", "N", "S1", "S2", "S1 Trimer")
  fit <- known_fit(matrix(0, 6, 1, dimnames = list(antigens, NULL)), list(c(1, 1, 2, 1, 1, 1), 1))
  expect_identical(members_text(fit, 1, 1, 30), "S, RBD, S1, S2, S1 Trimer")
  expect_identical(members_text(fit, 1, 1, 24), "5 slices")
})
