jackknife_variance <- function(shifts) sum(shifts^2) * (1 - 1 / length(shifts))

covers_zero <- function(fit) with(jackknife_means(fit, 1), abs(fit$means) < qt(0.975, df) * error)

# 600 blocks of mean zero, in each of which the 8 slices have levels of their own.
null_blocks <- function(change, ...) {
  columns <- rep(1:600, each = 2)
  x <- matrix(rnorm(4800), 8)[, columns] + rnorm(9600)
  known_fit(change(x), list(rep(1, 8), columns), ...)
}

test_that("with missing cells, the error is that of leaving out each slice", {
  x <- with_holes(matrix(sin(1:60), 6), 0.4)
  x[6, ] <- NA
  shifts <- vapply(1:5, function(i) mean(x[-i, ], na.rm = TRUE), 1) - mean(x, na.rm = TRUE)
  errors <- jackknife_means(known_fit(x, list(rep(1, 6), rep(1, 10))), 1)
  expect_equal(errors$error^2, jackknife_variance(shifts))
  expect_lt(errors$df, 4)
})

test_that("an object of tied modes is left out of both at once", {
  x <- matrix(sin((1:81)^2), 9)
  diag(x) <- NA
  clusters <- rep(1:2, 4:5)
  fit <- known_fit(x, list(clusters, clusters), tie = 1:2)
  shifts <- vapply(1:9, function(i) {
    c(known_fit(x[-i, -i], list(clusters[-i], clusters[-i]))$means - fit$means)
  }, numeric(4))
  expected <- apply(shifts, 1, function(own) sum(tapply(own, clusters, jackknife_variance)))
  expect_equal(jackknife_means(fit, 1:2)$error^2, expected)
  clear <- clear_fit(c(9, 9), c(2, 2), tie = 1:2)
  expect_equal(confint(clear, mode = 2), confint(clear, mode = 1))
  expect_false(anyNA(confint(clear)))
})

test_that("sparse and chunked arrays, and batches of any size, give the same errors", {
  skip_if_not_installed("Matrix")
  x <- matrix(pmax(sin((1:144)^2), 0), 12)
  x[5] <- NA
  fit <- known_fit(x, list(rep(1:3, 4), rep(1:3, 4)))
  for (modes in list(1, 2, 1:2)) {
    for (form in list(x, as_lazy(x), as_lazy(Matrix::Matrix(x, sparse = TRUE)))) {
      other <- replace(fit, "x", list(form))
      expect_equal(jackknife_means(other, modes, most = 15), jackknife_means(fit, modes))
    }
  }
})

test_that("the intervals cover at their level when slices miss very different shares of cells", {
  withr::local_seed(1)
  fit <- null_blocks(function(x) replace(x, runif(9600) < seq(0, 0.9, length.out = 8), NA))
  expect_lt(abs(mean(covers_zero(fit)) - 0.95), 0.025)
})

test_that("under Huber's loss they cover at their level, and outliers do not widen them", {
  skip_if_not_installed("MASS")
  withr::local_seed(1)
  plain <- null_blocks(function(x) with_outliers(x, 0.05, 100))
  fit <- replace(plain, "threshold", 2)
  fit$stages$settings$loss <- "huber"
  fit$means[] <- apply(matrix(fit$x, 16), 2, function(x) MASS::hubers(x, k = 2, s = 1)$mu)
  expect_lt(abs(mean(covers_zero(fit)) - 0.95), 0.025)
  expect_lt(mean(jackknife_means(fit, 1)$error), mean(jackknife_means(plain, 1)$error) / 5)
})
