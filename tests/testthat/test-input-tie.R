test_that("a directed network with uneven degrees gets one partition from both ends", {
  group <- rep(1:3, each = 30)
  # Groups 1 and 2 send alike, and groups 2 and 3 receive alike.
  rates <- rbind(c(4, 1, 1), c(4, 1, 1), c(1, 4, 4))[group, group]
  x <- withr::with_seed(1, {
    matrix(rpois(8100, rates * outer(rlnorm(90, 0, 0.5), rlnorm(90, 0, 0.5))), 90)
  })
  diag(x) <- NA
  fit <- coco(x, transform = "counts", tie = 1:2)
  expect_same_clusters(fit, list(group, group))
  expect_identical(fit$weights$graphs[[1]], fit$weights$graphs[[2]])
  expect_equal(counts_of(coco(x, transform = "counts")), c(2, 2))
})

test_that("symmetric modes are tied unasked, in any place", {
  layers <- array(c(as.matrix(eurodist), sqrt(as.matrix(eurodist))), c(21, 21, 2))
  fit <- coco(aperm(layers, c(1, 3, 2)), scale = 2)
  expect_equal(fit$tie, c(1, 3))
  for (one in list(fit, coco_select(fit, k = c(4, NA, NA)), coco_select(fit, refine = FALSE))) {
    expect_identical(one$clusters[[1]], one$clusters[[3]])
  }
  expect_null(coco(eurodist, tie = FALSE)$tie)
  expect_error(coco_select(fit, k = c(2, NA, 3)), "share one partition")
})

test_that("modes that differ cannot be tied, and both are shown", {
  expect_error(coco(iris3, tie = 1:2), "\"mode1\" has 50 slices and \"mode2\" has 4")
  x <- matrix(1:9, 3, dimnames = list(from = c("a", "b", "c"), to = c("a", "c", "b")))
  expect_error(coco(x, tie = c("from", "to")), "slice 2 is \"b\" in \"from\" and \"c\" in \"to\"")
})

test_that("a tied problem matches a cone solver", {
  skip_if_not_installed("ECOSolveR")
  x <- withr::with_seed(1, outer(rep(1:2, 4), rep(2:1, 4)) + matrix(rnorm(64, sd = 0.3), 8))
  for (one in list(x, x + t(x))) {
    weights <- coco_weights(one, tie = 1:2)
    for (gamma in c(2, 20, 200)) {
      solution <- coco_solve(one, gamma, tie = 1:2)
      expect_optimal(solution, one, weights, 1e-6)
      expect_identical(solution$clusters[[1]], solution$clusters[[2]])
    }
  }
})
