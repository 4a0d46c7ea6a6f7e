test_that("Huber's loss recovers clusters and means despite wild cells", {
  for (sigma in c(0.3, 0.02)) {
    problem <- planted(c(10, 8), c(6, 6, 6), c(8, 6), sigma = sigma)
    x <- with_outliers(problem$x, 0.02, 50)
    fit <- coco(x, loss = "huber")
    expect_same_clusters(fit, problem$clusters)
    expect_lt(max(abs(fitted(fit) - problem$signal)), 0.1)
    expect_lt(accuracy(coco(x), problem$clusters), 0.9)
  }
  expect_same_clusters(coco(with_holes(x, 0.3), loss = "huber"), problem$clusters)
})

test_that("the threshold follows the noise, not the outliers", {
  x <- planted(c(12, 12), c(10, 10), c(8, 8), sigma = 0.5)$x
  for (size in c(50, 1e6)) {
    threshold <- coco_solve(with_outliers(x, 0.02, size), 0, loss = "huber")$threshold
    expect_equal(threshold, 1.345 * 0.5, tolerance = 0.1)
  }
})

test_that("block means minimise Huber's loss", {
  x <- with_outliers(planted(10, 10)$x, 0.1, 20)
  fit <- coco(x, k = c(1, 1), loss = "huber")
  expect_equal(sum(clamp_around(x - c(coef(fit)), 0, fit$threshold)), 0, tolerance = 1e-4)
})

test_that("a cell of any size moves Huber's means no more than an ordinary outlier", {
  problem <- planted(c(20, 20, 20), c(15, 15))
  fits <- lapply(c(1e3, 1e300), function(size) coco(replace(problem$x, 123, size), loss = "huber"))
  expect_same_clusters(fits[[2]], problem$clusters)
  expect_equal(coef(fits[[2]]), coef(fits[[1]]))
})
