skip_if_not_installed("ggplot2")

test_that("the colour scale is centred only for values on both sides of zero", {
  expect_equal(fill_style(c(-2, 3))$limits, c(-3, 3))
  expect_equal(fill_style(c(-2, 30, NA))$limits, c(-2, 30))
})

test_that("a wild value does not use up the colour scale, and the legend says so", {
  style <- fill_style(c(0:99, 1e6))
  expect_equal(style$limits, c(0, 99))
  expect_true("> 99" %in% style$scale$labels)
})

test_that("a log axis has round breaks over any span and in any units", {
  expect_equal(log_breaks(c(2, 2.5)), seq(2, 2.5, 0.1))
  expect_equal(log_breaks(c(2, 400) * 1e-200) * 1e200, c(3, 10, 30, 100, 300))
  expect_equal(log_breaks(c(2, 4e4)), 10^(1:4))
  expect_equal(vapply(tick_labels(c(0, 1e6, 3e7)), eval, numeric(1)), c(0, 1e6, 3e7))
})

test_that("group colours do not repeat", {
  expect_length(unique(group_colours(200)), 200)
  expect_identical(group_colours(0), character())
})

test_that("the labels at the ends of the colour bar stand clear of the others, and of each other", {
  for (low in c(-2.3, 0.1, 1000.3)) {
    scale <- fill_style(c(-1e6, seq(low, low + 4.5, length.out = 999), 1e6))$scale
    expect_gt(min(diff(sort(scale$breaks))), diff(scale$limits) / 8)
    expect_equal(diff(as.double(sub(".", "", tail(scale$labels, 2)))), 4.5, tolerance = 0.05)
  }
})
