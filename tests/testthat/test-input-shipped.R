test_that("the shipped data have the documented shapes", {
  expect_identical(lengths(dimnames(nyc_departures)), c(destination = 16L, hour = 8L, month = 12L))
  expect_true(all(nyc_departures >= 0 & nyc_departures <= 100))
  delays <- as_tensor(nyc_delays, names(dimnames(nyc_departures)), "delay")
  expect_identical(dim(delays), c(40L, 16L, 12L))
  expect_identical(sum(!is.na(delays)), nrow(nyc_delays))
  expect_true(anyNA(delays))
})
