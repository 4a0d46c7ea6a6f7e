test_that("a small table of large counts is not taken for noise", {
  fit <- coco(occupationalStatus, transform = "counts", tie = 1:2)
  expect_gt(counts_of(fit)[1], 1)
  expect_false(is.unsorted(fit$clusters$origin))
  x <- occupationalStatus
  shuffled <- withr::with_seed(1, r2dtable(1, rowSums(x), colSums(x)))
  expect_equal(counts_of(coco(shuffled[[1]], transform = "counts")), c(1, 1))
})

test_that("overdispersion alone makes no clusters", {
  x <- withr::with_seed(1, {
    matrix(rnbinom(12000, mu = outer(rlnorm(60), rlnorm(200)), size = 2), 60)
  })
  expect_equal(counts_of(coco(x, transform = "counts")), c(1, 1))
})

test_that("a large table's faint groups are told from noise", {
  differs <- function(contrast) {
    rates <- outer(rep(c(1, -1), 250), rep(c(1, -1), 200))
    x <- withr::with_seed(1, matrix(rpois(2e5, 1 + contrast * rates), 500))
    fit <- coco(x, transform = "counts", gamma = 0)
    profiles_differ(fit, 1, quiet_runtime())
  }
  expect_true(differs(0.1))
  expect_false(isTRUE(differs(0)))
})

test_that("residual profiles match their formula, with missing cells and a flat row", {
  withr::local_seed(1)
  counts <- matrix(rpois(500, 1:10), 10)
  counts[3, ] <- 0
  counts[cbind(c(1, 5), c(2, 4))] <- NA
  columns <- colMeans(counts, na.rm = TRUE)
  overall <- mean(counts, na.rm = TRUE)
  residuals <- counts - outer(rowMeans(counts, na.rm = TRUE), columns / overall)
  residuals <- replace(sweep(residuals, 2, sqrt(columns + overall), "/"), is.na(counts), 0)
  found <- cpp_profile_residuals(counts, quiet_runtime())
  expect_equal(found$residuals[-3, ], (residuals / sqrt(rowSums(residuals^2)))[-3, ])
  expect_equal(found$squares, colSums(found$residuals^2))
  expect_identical(found$varies, 1:10 != 3)
})
