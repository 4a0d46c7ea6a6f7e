shapes <- list(
  list(c(6, 5), c(4, 4)),
  list(c(4, 3), c(3, 3), c(2, 3)),
  list(c(2, 2), c(3, 2), c(2, 1), c(2, 2))
)

# From no fusion to full fusion.
gamma_range <- function(x, weights) {
  path <- coco_path(coco(x, weights = weights, refine = FALSE))$gamma
  c(min(path) / 10, stats::quantile(path, c(0.2, 0.4, 0.7), names = FALSE), 2 * max(path))
}

test_that("the objective matches a cone solver's at orders 2 to 4", {
  skip_if_not_installed("ECOSolveR")
  for (sizes in shapes) {
    x <- do.call(planted, sizes)$x
    weights <- coco_weights(x)
    solutions <- lapply(gamma_range(x, weights), coco_solve, x = x, weights = weights)
    for (solution in solutions) expect_optimal(solution, x, weights, 1e-6)
    expect_equal(counts_of(solutions[[1]]), dim(x))
    expect_equal(prod(counts_of(solutions[[5]])), 1)
  }
})

test_that("missing cells and Huber's loss match a cone solver too", {
  skip_if_not_installed("ECOSolveR")
  for (sizes in shapes) {
    x <- do.call(planted, sizes)$x
    weights <- coco_weights(x)
    holes <- with_holes(x, 0.25)
    wild <- with_outliers(x, 0.04, 30)
    both <- with_holes(wild, 0.1)
    for (gamma in gamma_range(x, weights)) {
      expect_optimal(coco_solve(holes, gamma, weights), holes, weights, 1e-6)
      expect_optimal(coco_solve(wild, gamma, weights, "huber"), wild, weights, 1e-6)
      expect_optimal(coco_solve(both, gamma, weights, "huber"), both, weights, 1e-6)
    }
  }
})

test_that("two slices follow the closed form", {
  x <- rbind(c(3, 0, 1), c(0, 4, 1))
  weights <- as_coco_weights(list(chain(2, weight = 2), NULL))
  pull <- rbind(c(3, -4, 0), c(-3, 4, 0)) / 5
  expect_equal(coco_solve(x, 0.5, weights, control = tight())$u, x - pull, tolerance = 1e-6)
  expect_equal(coco_solve(x, 1.3, weights, control = tight())$u, x - 2.5 * pull)
})

test_that("gamma = 0 returns the data, and a large gamma the grand mean", {
  x <- planted(c(5, 4), c(3, 3), c(4, 2))$x
  for (method in weight_methods) {
    expect_equal(coco_solve(x, 0, method)$u, x)
    expect_equal(coco_solve(x, 1e12, method)$u, x * 0 + mean(x))
    expect_equal(coco_solve(x, 1e308, method)$u, x * 0 + mean(x))
  }
  holes <- with_holes(x, 0.3)
  expect_equal(coco_solve(holes, 0)$u[!is.na(holes)], x[!is.na(holes)])
  expect_equal(coco_solve(holes, 1e12)$u, x * 0 + mean(holes, na.rm = TRUE), tolerance = 1e-3)
})

test_that("gamma = 0 is certified where many slices are equal", {
  distinct <- withr::with_seed(1, array(rnorm(27), c(3, 3, 3)))
  x <- distinct[rep(1:3, 11), rep(1:3, 13), rep(1:3, 7)]
  control <- coco_control(max_iter = 400)
  for (data in list(x, x[, , 1], with_holes(x, 0.01))) {
    for (loss in c("squared", "huber")) {
      solution <- coco_solve(data, 0, loss = loss, control = control)
      expect_true(solution$converged)
      expect_equal(solution$u[!is.na(data)], data[!is.na(data)], tolerance = 1e-14)
    }
  }
})

test_that("the estimate is continuous in gamma and non-expansive in the data", {
  distance <- function(a, b) sqrt(sum((a - b)^2))
  for (seed in 1:5) {
    x <- planted(c(5, 4), c(3, 3), c(4, 2), seed = seed)$x
    weights <- coco_weights(x)
    estimate <- function(x, gamma) coco_solve(x, gamma, weights, control = tight())$u
    for (gamma in gamma_range(x, weights)[1:4]) {
      u <- estimate(x, gamma)
      # A proximal map moves by at most the relative change of gamma times its displacement.
      expect_lte(distance(estimate(x, gamma * 1.01), u), 0.01 * distance(x, u) + 1e-3)
      other <- x + withr::with_seed(seed, rnorm(length(x), sd = 0.2))
      expect_lte(distance(estimate(other, gamma), u), distance(other, x))
    }
  }
})

test_that("permuting slices or modes permutes the estimate", {
  x <- planted(c(6, 5), c(4, 4), c(3, 3))$x
  shuffle <- withr::with_seed(1, sample(11))
  for (gamma in gamma_range(x, "paper")[2:3]) {
    estimate <- function(x) {
      coco_solve(x, gamma, coco_weights(x, "paper", rank = "none"), control = tight())$u
    }
    expect_equal(estimate(x[shuffle, , ]), estimate(x)[shuffle, , ], tolerance = 1e-4)
    expect_equal(estimate(aperm(x, 3:1)), aperm(estimate(x), 3:1), tolerance = 1e-4)
  }
})

test_that("slices in different components never fuse", {
  x <- matrix(c(1, 2, 10, 20, 3, 4, 30, 40), 4)
  weights <- as_coco_weights(list(data.frame(i = c(1, 3), j = c(2, 4), weight = 1), NULL))
  solution <- coco_solve(x, 1e6, weights)
  expect_equal(solution$u, matrix(c(1.5, 1.5, 15, 15, 3.5, 3.5, 35, 35), 4))
  expect_same_clusters(solution$clusters, list(c(1, 1, 2, 2), 1:2))
})

test_that("a solve that runs out of iterations is flagged and warned about", {
  x <- planted(c(10, 10), c(8, 8))$x
  expect_warning(
    solution <- coco_solve(x, 100, control = coco_control(max_iter = 2)),
    "did not converge at gamma = 100"
  )
  expect_false(solution$converged)
  expect_gt(solution$gap, 1e-6)
  expect_output(print(solution), "not converged")
})

test_that("gamma is checked", {
  expect_error(coco_solve(iris3), "`gamma` must be one number, not absent")
  expect_error(coco_solve(iris3, 1:2), "coco")
  expect_error(coco_solve(iris3, -2), "`gamma`.*-2")
  expect_error(coco_solve(iris3, NA), "`gamma`.*NA")
})

test_that("edges that are all but fused leave no fragments", {
  x <- withr::with_seed(17, array(rnorm(90), c(5, 9, 2)))
  gamma <- coco(x, weights = "uniform")$gamma
  exact <- coco_solve(x, gamma, "uniform", control = tight())
  expect_equal(coco_solve(x, gamma, "uniform")$clusters, exact$clusters)
})
