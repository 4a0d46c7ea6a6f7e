test_that("k is met exactly, by position or by name", {
  fit <- coco(nyc_departures)
  for (refine in c(FALSE, TRUE)) {
    for (k in Map(c, 2 * 1:8, 1:8, 8:1)) {
      expect_equal(counts_of(coco_select(fit, k, refine = refine)), k)
    }
  }
  expect_equal(counts_of(coco_select(fit, k = c(month = 5))), c(counts_of(fit)[1:2], 5))
  expect_equal(counts_of(coco(iris3, k = 3, modes = 1)), c(3, 4, 3))
  expect_equal(counts_of(coco(iris3, k = c(2, 5), modes = c(3, 1))), c(5, 4, 2))
  expect_equal(counts_of(coco(matrix(1, 6, 5), k = c(3, 2))), c(3, 2))
})

test_that("an impossible k is refused with the mode and the value", {
  expect_error(coco(nyc_departures, k = c(month = 13)), "`k` is 13 for mode \"month\"")
  expect_error(coco(iris3, k = c(0, NA, NA)), "`k` is 0 for mode \"mode1\"")
  expect_error(coco(iris3, k = c(2.5, NA, NA)), "`k` is 2.5")
  expect_error(coco(iris3, k = c(2, 2, 2), modes = 1), "\"mode2\", which is not clustered")
  expect_error(coco(iris3, k = 2), "has 1 value, but the array has 3 modes")
  expect_error(coco(iris3, k = c(gene = 2)), "\"gene\"")
})

test_that("clusters of 2 or 3 slices survive beside large ones", {
  for (seed in 1:3) {
    problem <- planted(c(60, 50, 2), c(17, 3), c(6, 6), seed = seed)
    fit <- coco(problem$x)
    expect_same_clusters(fit, problem$clusters)
    expect_same_clusters(coco_select(fit, k = c(3, 2, 2)), problem$clusters)
  }
})

test_that("strays do not use up clusters, unless they lie far out", {
  truth <- rep(1:2, each = 100)
  x <- withr::with_seed(1, matrix(rnorm(800), 200)) + 2 * truth
  first_mode <- function(x, k) coco_clusters(coco(x, k = k, modes = 1))[[1]]
  strays <- rbind(c(10, -3, 2, 2), c(2, 2, 11, -4))
  expect_gt(adjusted_rand(first_mode(rbind(x, strays), 2)[1:200], truth), 0.75)
  expect_equal(first_mode(rbind(x, 200), 2), rep(1:2, c(200, 1)))
})

test_that("a cut follows shapes that are not convex", {
  angle <- seq(0, 2 * pi, length.out = 81)[-1]
  ring <- cbind(cos(angle), sin(angle))
  fit <- coco(rbind(ring, 3 * ring), k = 2, modes = 1)
  expect_same_clusters(fit, list(rep(1:2, each = 80), 1:2))
})

test_that("duplicates and tied distances are cut between the groups", {
  lattice <- as.matrix(expand.grid(0:3, 0:3, 0:1))
  x <- rbind(lattice, lattice, lattice + 10)
  expect_equal(unname(coco_clusters(coco(x, k = 2, modes = 1))[[1]]), rep(1:2, c(64, 32)))
})

test_that("a long mode is resolved beside short ones", {
  problem <- planted(c(300, 200, 100), c(3, 3), c(2, 2), sigma = 0.3)
  expect_same_clusters(coco(problem$x), problem$clusters)
})

test_that("the refinement improves on the convex partition at high noise", {
  scores <- vapply(1:4, function(seed) {
    problem <- planted(c(15, 15), c(15, 15), c(15, 15), sigma = 6, seed = seed)
    fit <- coco(problem$x)
    c(accuracy(fit, problem$clusters), accuracy(coco_select(fit, refine = FALSE), problem$clusters))
  }, numeric(2))
  expect_gt(mean(scores[1, ]), max(mean(scores[2, ]), 0.85))
})

test_that("the refinement never saturates", {
  expect_lte(length(coef(coco(iris[1:4]))), 300)
})

test_that("a cut follows the user's own graph", {
  segments <- rep(1:4, c(10, 6, 12, 8))
  x <- withr::with_seed(1, matrix(rnorm(180, sd = 0.3), 36)) + c(0, 3, 0, 3)[segments]
  for (graph in list(chain(36), chain(36)[-10, ])) {
    fit <- coco(x, k = c(4, NA), weights = as_coco_weights(list(graph, NULL)))
    expect_equal(coco_clusters(fit)[[1]], segments)
  }
})
