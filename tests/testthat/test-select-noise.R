# The mean of the standard normal over the quantiles that each value spans.
normal_scores <- function(values) {
  high <- rank(values, ties.method = "max") / length(values)
  low <- (rank(values, ties.method = "min") - 1) / length(values)
  (dnorm(qnorm(low)) - dnorm(qnorm(high))) / (high - low)
}

test_that("ranks are exact at any length, with ties, both zeros and numbers that nearly tie", {
  withr::local_seed(1)
  for (n in c(40, 256, 257, 3000)) {
    columns <- list(
      rnorm(n), sample(-3:3, n, TRUE) * 1, sample(c(0, -0, 1e-310, -1e-310), n, TRUE),
      1 + sample(n) * 2^-52, -1 - sample(n) * 2^-52, rnorm(n) * 10^runif(n, -300, 300), n:1 * 1
    )
    labels <- renumber(sample(20, n, TRUE))
    for (values in columns) {
      expected <- sum(rowsum(normal_scores(values), labels)^2 / tabulate(labels))
      expect_equal(cpp_rank_evidence(cbind(values), 1, list(labels, 1L), on_threads(1)), expected)
    }
  }
})

test_that("the rank spectrum of a short mode covers all its columns, on any thread count", {
  x <- withr::with_seed(1, matrix(rnorm(6 * 20000), 6))
  basis <- cbind(rep(c(-1, 1), 3)) / sqrt(6)
  scores <- apply(x, 2, normal_scores)
  products <- tcrossprod(scores) - diag(rowSums(scores^2) * 6 / 5)
  expected <- drop(crossprod(basis, products %*% basis)) / (5 + 2 * sqrt(5 * 20000))
  found <- cpp_rank_spectrum(x, 1, rep(1L, 6), basis, on_threads(1))
  expect_equal(found, expected, tolerance = 1e-6)
  expect_identical(cpp_rank_spectrum(x, 1, rep(1L, 6), basis, on_threads(2)), found)
  expect_identical(cpp_rank_spectrum(t(x), 2, rep(1L, 6), basis, on_threads(2)), found)
})
