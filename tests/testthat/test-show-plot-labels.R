test_that("members are listed, given as ranges or counted, as room allows", {
  fit <- known_fit(matrix(0, 12, 1, dimnames = list(month.abb, NULL)), list(1 + (1:12 == 7), 1))
  expect_identical(members_text(fit, 1, 1:2, 22), c("Jan to Jun, Aug to Dec", "Jul"))
  expect_identical(members_text(fit, 1, 1, 12, lines = 2), "Jan to Jun,\nAug to Dec")
  expect_identical(members_text(fit, 1, 1, 12), "11 slices")
})
