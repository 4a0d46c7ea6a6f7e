test_that("planted clusters are stable, and cuts of noise are not", {
  fit <- coco(planted(c(20, 20), 30, c(10, 10))$x, k = c(2, 2, 2))
  slices <- tidy(coco_stability(fit, 10))
  expect_equal(slices[1:3], tidy(fit)[1:3])
  means <- tapply(slices$stability, slices$mode, mean)
  expect_equal(unname(c(means[-2])), c(1, 1))
  expect_lt(means[2], 0.6)
})

test_that("a slice between two clusters is the least stable", {
  x <- withr::with_seed(1, matrix(rnorm(41 * 60), 41)) + c(rep(c(-1, 1), 20), 0)
  x[41, ] <- rep(c(-1, 1), 30)
  slices <- tidy(coco_stability(coco(x, k = 2, modes = 1)))
  expect_equal(which.min(slices$stability), 41)
})

test_that("the index is Jaccard's, and slices take turns to be left out", {
  expect_equal(slice_jaccard(c(1, 1, 1, 2), c(1, 1, 2, 2)), c(2 / 3, 2 / 3, 1 / 4, 1 / 2))
  parts <- with_fixed_seed(draw_parts(c(30, 30, 4), 1:2, 2))
  expect_setequal(c(parts[[1]][[1]], parts[[2]][[1]]), 1:30)
  expect_identical(parts[[1]][2:3], list(parts[[1]][[1]], 1:4))
})

test_that("the seed alone fixes the result", {
  fit <- coco(nyc_departures)
  withr::local_seed(5)
  state <- .Random.seed
  first <- coco_stability(fit, 3)
  expect_identical(.Random.seed, state)
  expect_false(identical(coco_stability(fit, 3, seed = 2)$slices, first$slices))
  expect_error(coco_stability(fit, 1), "`replicates` must be")
  skip_if_not_installed("future")
  skip_on_cran()
  plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(plan))
  expect_identical(coco_stability(fit, 3), first)
  expect_identical(.Random.seed, state)
})

test_that("any fit can be resampled, printed and drawn", {
  own <- as_coco_weights(list(chain(50), NULL, NULL))
  fits <- c(format_1_fits(), list(coco(iris3, weights = own), coco(eurodist), coco(diag(2))))
  for (fit in fits) {
    stability <- coco_stability(fit, 2)
    expect_equal(sum(tidy(stability, "clusters")$size), sum(dim(fit$x)[fit$modes]))
    expect_output(print(stability), "over 2 replicates")
  }
  skip_if_not_installed("ggplot2")
  stability <- coco_stability(fits[[1]], 2)
  expect_equal(drawn(ggplot2::autoplot(stability), "GeomPoint")[[1]]$y, tidy(stability)$stability)
})
