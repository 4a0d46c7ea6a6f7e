noise <- withr::with_seed(1, array(rnorm(600), c(20, 5, 6), list(NULL, unit = letters[1:5], NULL)))

test_that("shares are those of the slices' own variances, at any scale", {
  x <- replace(noise, c(3, 50), NA)
  spread <- function(cells) sum((cells - mean(cells, na.rm = TRUE))^2, na.rm = TRUE)
  expected <- lapply(1:3, function(d) unname(proportions(apply(x, d, spread))))
  for (unit in c(1, 1e200, 1e-200)) expect_equal(variance_shares(x * unit), expected)
})

test_that("a slice that holds nearly all the variance is named, with its mode", {
  noise[, "c", ] <- noise[, "c", ] * 100
  expect_warning(warn_dominant_slice(noise), "slice \"c\" of mode \"unit\".*scale = \"unit\"")
  expect_warning(coco(state.x77), "column \"Area\".*99.7%.*scale = \"mode2\"")
})

test_that("a single wild cell is named too, unless the loss resists it", {
  noise[7, "b", 2] <- 9999
  expect_warning(warn_dominant_slice(noise), "cell \\[7, \"b\", 2\\].*huber")
  expect_silent(warn_dominant_slice(noise, "huber"))
})

test_that("ordinary, constant and shifted data draw no warning", {
  shifted <- cbind(noise[, , 1], 1e9 + 0.1)
  for (x in list(noise, shifted, iris3, scale(mtcars), nyc_departures, diag(5), matrix(0, 4, 4))) {
    expect_silent(warn_dominant_slice(x))
  }
})
