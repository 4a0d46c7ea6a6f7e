test_that("clusters of counts are found under uneven totals, at orders 2 and 3", {
  for (seed in 1:3) {
    for (sizes in list(list(c(30, 20, 10), c(60, 40, 50)), list(c(15, 15), c(10, 20), c(6, 6)))) {
      problem <- do.call(planted_counts, c(sizes, seed = seed))
      expect_gt(accuracy(coco(problem$x, transform = "counts"), problem$clusters), 0.9)
    }
  }
})

test_that("totals alone make no clusters", {
  for (seed in 1:3) {
    fit <- coco(planted_counts(60, 80, rate = 0.5, seed = seed)$x, transform = "counts")
    expect_equal(unname(fit$structure), c("none", "none"))
  }
})

test_that("the dispersion is Pearson's", {
  sums <- withr::with_seed(1, matrix(rpois(60, 20), 12))
  test <- chisq.test(sums)
  expect_equal(dispersion(sums, rep(1L, 12)), unname(test$statistic / test$parameter))
})

test_that("faint clusters show in their pooled counts, and blocks picked from noise do not", {
  withr::local_seed(1)
  pooled <- function(x) {
    axes <- svd(x - outer(rowSums(x), colSums(x)) / sum(x), 1, 1)
    t(rowsum(t(rowsum(x, sign(axes$u))), sign(axes$v)))
  }
  contrast <- outer(rep(c(-1, 1), 150), rep(c(-1, 1), 100))
  draw <- function(strength) matrix(rpois(60000, 0.2 * (1 + strength * contrast)), 300)
  expect_false(beyond_noise(pooled(draw(0)), c(300, 200), 1))
  expect_true(beyond_noise(pooled(draw(0.5)), c(300, 200), 1))
})

test_that("the best mixture has the planted shares and their likelihood, on any thread count", {
  shares <- rbind(c(0.7, 0.2, 0.1), c(0.1, 0.2, 0.7))
  truth <- rep(1:2, c(3000, 1000))
  sums <- withr::with_seed(1, t(sapply(truth, function(k) rmultinom(1, 30, shares[k, ]))))
  # So many starts that the threads share them.
  cycles <- lapply(3:8, function(k) rep_len(1:k, 4000))
  starts <- c(list(rep(1L, 4000), replace(truth, 1:500, 2L)), cycles)
  fit <- function(threads) {
    cpp_best_multinomials(sums, starts, on_threads(threads))
  }
  best <- fit(1)
  expect_equal(exp(best$shares), shares, tolerance = 0.02)
  expect_equal(exp(best$sizes), c(0.75, 0.25), tolerance = 0.01)
  likelihood <- sum(log(exp(tcrossprod(sums, best$shares)) %*% exp(best$sizes)))
  expect_equal(best$bic, 6 * log(120000) - 2 * likelihood)
  expect_identical(fit(2), best)
})

test_that("a slice table has a symmetric array's counts once, and otherwise both roles", {
  table <- function(x) slice_table(x, list(c(1L, 1L, 2L), c(1L, 1L, 2L)), 1:2, quiet_runtime())
  x <- matrix(c(0, 1, 2, 3, 4, 5, 6, 7, 8), 3)
  summed <- function(x) cbind(x[, 1] + x[, 2], x[, 3])
  expect_identical(table(x), cbind(summed(x), summed(t(x))))
  expect_identical(table(x + t(x)), summed(x + t(x)))
  expect_null(table(x * 0 + 1e308))
})

test_that("missing cells do not pass for zeros in the table of counts", {
  cells <- rbind(c(10, 10, 10), c(5, 10, 10), c(0, 10, 10))
  table <- as_if_observed(cells * rep(1:3, each = 3), cells)
  expect_equal(table / rowSums(table), matrix(1:3 / 6, 3, 3, TRUE))
  expect_equal(rowSums(table), c(60, 60 * 6 / 7, 60))
})

test_that("faint blocks of counts are found beside a patch of missing cells", {
  skip_on_cran()
  truth <- list(rep(1:2, each = 350), rep(1:2, each = 250))
  rates <- (0.06 + diag(0.06, 2))[truth[[1]], truth[[2]]]
  for (seed in 1:3) {
    x <- withr::with_seed(seed, array(stats::rpois(length(rates), rates), dim(rates)))
    x[c(TRUE, FALSE), 1:150] <- NA
    fit <- coco(x, transform = "counts")
    expect_equal(counts_of(fit), c(2, 2))
    expect_gt(accuracy(fit, truth), 0.8)
  }
})
