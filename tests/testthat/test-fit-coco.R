test_that("planted clusters are recovered at orders 2 to 4", {
  problems <- list(
    planted(c(20, 15, 15), c(12, 10, 10), sigma = 0.2),
    planted(c(12, 10), c(8, 8, 8), c(10, 6)),
    planted(c(8, 7), c(6, 6), c(6, 6), c(6, 7))
  )
  for (problem in problems) {
    fit <- coco(problem$x)
    expect_same_clusters(fit, problem$clusters)
    expect_same_clusters(fit$convex$clusters, problem$clusters)
    expect_true(all(fit$stages$convex$path$converged))
    expect_gt(accuracy(coco(problem$x, weights = "paper", refine = FALSE), problem$clusters), 0.9)
  }
})

test_that("pure noise has one cluster per mode", {
  expect_equal(counts_of(coco(planted(60, 15, 15)$x)), c(1, 1, 1))
})

test_that("the clusters do not depend on units", {
  x <- planted(c(12, 10), c(8, 8, 8), c(10, 6), sigma = 2.5)$x
  for (data in list(x, iris3)) {
    fit <- coco(data)
    for (changed in list(data * 1e-6, data * 1e6 + 1e9, data * 1e200, data * 1e-200)) {
      expect_identical(coco_clusters(coco(changed)), coco_clusters(fit))
    }
    expect_equal(coef(coco(data * 1e200)) / 1e200, coef(fit))
  }
})

test_that("permuting slices or modes permutes the clusters", {
  x <- planted(c(12, 10), c(8, 8, 8), c(10, 6), sigma = 2)$x
  clusters <- coco_clusters(coco(x))
  shuffle <- withr::with_seed(1, sample(22))
  expect_same_clusters(coco(x[shuffle, , ]), replace(clusters, 1, list(clusters[[1]][shuffle])))
  expect_same_clusters(coco(aperm(x, c(2, 3, 1))), clusters[c(2, 3, 1)])
})

test_that("a fit is deterministic and leaves the random state alone", {
  x <- with_holes(iris3, 0.1)
  withr::local_seed(1)
  before <- get_rng()
  expect_identical(coco(x, criterion = "holdout"), coco(x, criterion = "holdout"))
  expect_identical(get_rng(), before)
})

test_that("weights by name and the same weights as an object give the same fit", {
  for (method in weight_methods) {
    by_object <- coco(iris3, weights = coco_weights(iris3, method))
    by_name <- coco(iris3, weights = method)
    expect_equal(by_object[c("clusters", "gamma")], by_name[c("clusters", "gamma")])
    expect_equal(by_object$convex$objective, by_name$convex$objective, tolerance = 1e-6)
  }
})

test_that("only the chosen modes are clustered", {
  problem <- planted(a = c(10, 10), b = c(4, 4), c = c(6, 6))
  for (weights in list("adaptive", coco_weights(problem$x))) {
    fit <- coco(problem$x, weights = weights, modes = c("c", "a"))
    expect_same_clusters(fit, replace(problem$clusters, 2, list(1:8)))
    expect_setequal(as.data.frame(fit$weights)$mode, c("a", "c"))
  }
  one_graph <- coco_weights(problem$x, modes = "a")
  expect_error(coco(problem$x, weights = one_graph, modes = "b"), "\"b\", for which `weights`")
  expect_error(coco(problem$x, modes = "d"), "`modes`.*\"d\"")
})

test_that("degenerate arrays just work", {
  expect_equal(counts_of(coco(array(7, c(5, 4, 3)))), c(1, 1, 1))
  expect_equal(c(coef(coco(array(7, c(5, 4, 3))))), 7)
  expect_equal(counts_of(coco(matrix(2))), c(1, 1))

  exact <- planted(c(9, 2, 5), c(4, 4), c(3, 1), sigma = 0)
  for (refine in c(TRUE, FALSE)) {
    expect_same_clusters(coco(exact$x, refine = refine), exact$clusters)
  }

  short <- planted(c(15, 15), 1, c(10, 10), c(1, 1), sigma = 0.1)
  expect_same_clusters(coco(short$x), short$clusters)

  problem <- planted(c(10, 10), c(8, 8), c(6, 6), sigma = 0.2)
  x <- problem$x[c(1:20, 1, 1, 2, 1:3), , ]
  x[24:26, , ] <- 0
  dimnames(x) <- list(rep(c("a", "b"), 13), NULL, NULL)
  labels <- coco_clusters(coco(x))[[1]]
  expect_equal(unname(labels), first_seen(c(problem$clusters[[1]][c(1:20, 1, 1, 2)], 3, 3, 3)))
  expect_named(labels, rep(c("a", "b"), 13))
})

test_that("a step that did not converge is flagged and warned about", {
  expect_warning(fit <- coco(iris3, control = coco_control(max_iter = 3)), "did not converge")
  expect_equal(fit$stages$convex$path$converged, fit$stages$convex$path$gap <= 1e-6)
  expect_false(all(fit$stages$convex$path$converged))
})

test_that("bad arguments are named", {
  expect_error(coco(iris3, gamma = c(1, -3)), "`gamma`.*-3")
  expect_error(coco(iris3, criterion = "aic"), "`criterion`.*\"aic\"")
  expect_error(coco(iris3, missing = "drop"), "`missing`.*\"drop\"")
  expect_error(coco(iris3, loss = "l1"), "`loss`.*\"l1\"")
  expect_error(coco(iris3, weights = diag(3)), "`weights`.*as_coco_weights")
  expect_error(coco(iris3, refine = "yes"), "`refine`")
  expect_error(coco(iris3 * 1e306), "gamma overflows")
  expect_error(coco(iris3, lambda = 1), "lambda")
})
