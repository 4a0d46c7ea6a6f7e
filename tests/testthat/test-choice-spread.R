two_clusters <- function(deviations) {
  labels <- rep(1:2, c(300, 100))
  noise <- withr::with_seed(1, matrix(rnorm(800), 400))
  list(points = noise * deviations[labels, ] + 9 * labels, labels = labels)
}

# Minus twice the log-likelihood of a normal mixture at the clusters' means, less its constant.
normal_deviance <- function(problem, covariances) {
  densities <- vapply(1:2, function(k) {
    own <- problem$labels == k
    squares <- mahalanobis(problem$points, colMeans(problem$points[own, ]), covariances[[k]])
    mean(own) * exp(-squares / 2) / sqrt(det(covariances[[k]]))
  }, numeric(400))
  -2 * sum(log(rowSums(densities)))
}

test_that("clusters of noise have no spread, and the deviance of a normal mixture", {
  problem <- two_clusters(matrix(1, 2, 2))
  model <- cpp_spread_model(problem$points, problem$labels, 20)
  expect_false(model$spread)
  expect_equal(model$likeliest, problem$labels)
  expect_equal(model$bic, normal_deviance(problem, list(diag(2), diag(2))) + 2 * 20)
})

test_that("a cluster with a spread of its own pays for one axis", {
  problem <- two_clusters(rbind(c(0.8, 0.8), c(2, 1)))
  own <- eigen(cov.wt(problem$points[301:400, ], method = "ML")$cov)
  covariance <- diag(2) + (own$values[1] - 1) * tcrossprod(own$vectors[, 1])
  model <- cpp_spread_model(problem$points, problem$labels, 50)
  expect_true(model$spread)
  expect_equal(model$bic, normal_deviance(problem, list(diag(2), covariance)) + 3 * 50)
})
