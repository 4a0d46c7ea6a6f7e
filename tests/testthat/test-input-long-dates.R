by_day <- function(day) as_tensor(data.frame(day, site = "a", y = seq_along(day)), value = "y")

test_that("dates held as text get the formats that can read them", {
  data <- list(day = c("31/01/2024", "01/02/2024"))
  advice <- tryCatch(by_day(data$day), warning = conditionMessage)
  day <- eval(str2lang(sub(".*with `(.*)` if the day.*", "\\1", advice)))
  expect_identical(by_day(day)[, 1], c(`2024-01-31` = 1, `2024-02-01` = 2))
  expect_warning(by_day(c("1.2.2024", "2.1.2024")), "%d.%m.%Y.*day.*or.*%m.%d.%Y.*month")
  expect_warning(by_day(c("12/31/23 9:00", "1/1/24 9:00")), "as.POSIXct.*%m/%d/%y %H:%M")
  expect_silent(by_day(c("2024-01-31", "2024-02-01")))
  expect_silent(by_day(c("30/01/2024", "31/01/2024")))
})

test_that("day-first dates that were converted without a format draw a warning", {
  expect_warning(by_day(as.Date(c("31/01/2024", "01/02/2024"))), "years 1 to 31.*format")
})
