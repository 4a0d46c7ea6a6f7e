# The paper's objective at `u`, from its definition.
objective_at <- function(u, x, graphs, gamma) {
  penalty <- vapply(seq_along(graphs), function(d) {
    slices <- unfold(u, d)
    edges <- graphs[[d]]
    sum(edges$weight * sqrt(rowSums((slices[edges$i, ] - slices[edges$j, ])^2)))
  }, 1)
  sum((x - u)^2, na.rm = TRUE) / 2 + gamma * sum(penalty)
}

test_that("a contracted fit solves the whole problem when its fusions are right", {
  x <- planted(c(40, 30), c(20, 20), c(10, 10))$x
  whole <- coco(x)
  small <- coco(x, gamma = whole$gamma, control = little_memory(4e5))
  expect_equal(small$convex$scope, "contracted")
  expect_equal(small$convex$objective, whole$convex$objective, tolerance = 1e-5)
  expect_equal(small$stages$convex$path$rss, sum(residuals(small, "convex")^2))
})

test_that("the objective and residuals of a chunked array are those of its cells", {
  x <- with_holes(planted(c(700, 500), c(500, 400))$x, 0.1)
  fit <- coco(x, missing = "mask", control = little_memory())
  expect_s3_class(fit$x, "coco_chunks")
  u <- fitted(fit, "convex")
  expect_equal(fit$convex$objective, objective_at(u, x, fit$weights$graphs, fit$gamma))
  expect_equal(with(fit$stages$convex$path, rss[selected]), sum((x - u)^2, na.rm = TRUE))
  left <- var(c(residuals(fit)), na.rm = TRUE) / var(c(x), na.rm = TRUE)
  expect_equal(glance(fit)$r.squared, 1 - left)
})

test_that("every loss and criterion works on a contracted array", {
  problem <- planted(c(20, 20), c(10, 10), c(6, 6))
  x <- with_holes(problem$x, 0.1)
  for (how in list(list(), list(loss = "huber"), list(criterion = "holdout"), list(modes = 1:2))) {
    fit <- do.call(coco, c(list(x, weights = "paper", control = little_memory(2e5)), how))
    expect_equal(fit$convex$scope, "contracted")
    expect_same_clusters(fit$clusters[1:2], problem$clusters[1:2])
    expect_equal(sum(fit$counts), sum(!is.na(x)))
  }
})

test_that("rough steps change neither the selected solution nor its tolerance", {
  x <- planted(c(150, 100, 50), c(50, 50), sigma = 2)$x
  weights <- coco_weights(x, "paper")
  fit <- coco(x, weights = weights, refine = FALSE)
  expect_gt(max(fit$stages$convex$path$gap), 1e-6)
  exact <- coco(x, gamma = coco_path(fit)$gamma, weights = weights, control = coco_control(1e-8))
  expect_lte(max(exact$stages$convex$path$gap), 1e-8)
  expect_identical(exact$clusters, fit$clusters)
  expect_equal(fit$convex$objective, coco_solve(x, fit$gamma, weights)$objective, tolerance = 1e-6)
  u <- fitted(fit, "convex")
  expect_equal(fit$convex$objective, objective_at(u, x, weights$graphs, fit$gamma))
})

test_that("block sums are right when the blocks are nearly as many as the cells", {
  x <- withr::with_seed(1, array(rnorm(400 * 200 * 2), c(400, 200, 2)))
  pairs <- rep(1:200, 2)
  sums <- block_sums(x, list(pairs, 1:200, c(1L, 1L)), quiet_runtime())$sums
  expect_equal(c(sums), c(rowsum(x[, , 1] + x[, , 2], pairs)))
})

test_that("long strides pass only gammas that the eBIC would not select", {
  x <- withr::with_seed(1, array(rnorm(27000) * exp(rnorm(150)), c(150, 30, 6)))
  fit <- coco(x, weights = "paper", refine = FALSE)
  path <- coco_path(fit)
  long <- which(diff(log(path$gamma)) > 0.6 & diff(path$df) < 0 & path$df[-1] > 2000)[-1]
  expect_gt(length(long), 0)
  passed <- sqrt(path$gamma[long] * path$gamma[long + 1])
  expect_identical(coco_select(fit, gamma = c(passed, path$gamma, 1e9))$gamma, fit$gamma)
})
