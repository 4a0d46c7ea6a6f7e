test_that("a split is the fit of that cluster's slices alone", {
  fit <- coco(iris[1:4], k = c(2, NA), scale = 2)
  rows <- which(fit$clusters[[1]] == 2)
  inside <- coco_split(fit, 1, 2)
  alone <- coco(iris[rows, 1:4], scale = 2)
  expect_equal(inside$clusters, alone$clusters)
  expect_equal(inside$means, alone$means)
})

test_that("a split finds the subtypes of a lineage, in any form of array and from old fits", {
  subtypes <- rep(1:3, c(600, 300, 300))
  x <- withr::with_seed(1, {
    20 * outer(subtypes > 1, rnorm(900)) + normal(3, 900)[subtypes, ] + normal(1200, 900)
  })
  for (control in list(coco_control(), little_memory(3e7))) {
    fit <- coco(x, k = 2, modes = 1, control = control)
    inside <- coco_clusters(coco_split(fit, 1, 2))[[1]]
    expect_equal(inside, setNames(rep(1:2, each = 300), 601:1200))
  }
  for (fit in fixture_fits()) expect_equal(dim(coco_split(fit, "gene", 1)$x), c(7, 8, 6))
})

test_that("tied modes keep the same slices", {
  fit <- coco(eurodist, k = c(2, 2))
  expect_equal(dim(coco_split(fit, 1, 1)$x), rep(sum(fit$clusters[[1]] == 1), 2))
})

test_that("a cluster that cannot be split is named", {
  fit <- known_fit(rbind(iris3[, , 1], 100), list(rep(1:2, c(50, 1)), 1:4), modes = 1)
  expect_error(coco_split(fit, 1), "needs a `mode` and a `cluster`")
  expect_error(coco_split(fit, 1, 3), "from 1 to 2, the clusters of \"mode1\", not 3")
  expect_error(coco_split(fit, 1, 2), "has one slice")
  expect_error(coco_split(fit, 2, 1), "not clustered")
})
