test_that("block means, fitted values and residuals agree with tapply", {
  x <- with_holes(nyc_departures, 0.1)
  fit <- coco(x, k = c(3, 2, 2))
  labels <- lapply(1:3, function(d) coco_clusters(fit)[[d]][slice.index(x, d)])
  means <- tapply(x, labels, mean, na.rm = TRUE)
  expect_equal(unname(coef(fit)), unname(means))
  expect_equal(fitted(fit), array(means[do.call(cbind, labels)], dim(x), dimnames(x)))
  expect_equal(residuals(fit), x - fitted(fit))
  expect_equal(lapply(coco_clusters(fit), names), dimnames(x))
  expect_named(dimnames(coef(fit)), names(dimnames(x)))
})

test_that("the convex fitted values are the estimate at the selected gamma", {
  fit <- coco(iris3, control = tight())
  solution <- coco_solve(iris3, fit$gamma, control = tight())
  expect_equal(fitted(fit, type = "convex"), solution$u, tolerance = 1e-5)
})

test_that("other objects and unknown arguments are refused", {
  expect_error(coco_clusters(iris3), "`fit` must be the result of `coco")
  expect_error(fitted(coco(iris3), kind = "convex"), "Unknown argument: `kind`")
  expect_error(fitted(coco(iris3), type = "raw"), "`type`.*\"raw\"")
})
