test_that("the path runs from before the fusions to a single co-cluster", {
  x <- planted(a = c(10, 8), b = c(6, 6, 6), c = c(5, 5))$x
  path <- coco_path(coco(x))
  expect_named(path, c(
    "gamma", "k_a", "k_b", "k_c", "df", "rss", "ebic", "gap", "iterations", "converged", "selected"
  ))
  expect_false(is.unsorted(path$gamma, strictly = TRUE))
  expect_gt(path$df[1], length(x) / 2)
  expect_equal(path$df[nrow(path)], 1)
  expect_equal(path$rss[nrow(path)], sum((x - mean(x))^2))
  expect_true(all(path$gap <= 1e-6))
})

test_that("eBIC follows its formula and picks the step", {
  fit <- coco(nyc_departures, criterion = "ebic", refine = FALSE)
  path <- coco_path(fit)
  n <- length(nyc_departures)
  expected <- n * log(path$rss / n) + 2 * path$df * log(n)
  expect_equal(path$ebic, ifelse(path$df > n / 2, NA, expected))
  expect_equal(which(path$selected), which.min(path$ebic))
  expect_equal(path$rss[path$selected], sum(residuals(fit, "convex")^2))
  expect_equal(coco_clusters(fit), coco_solve(nyc_departures, fit$gamma)$clusters)
})

test_that("a grid is kept as given, and a pick at its edge is pointed out", {
  x <- planted(c(10, 8), c(6, 6), c(5, 5))$x
  best <- coco(x)$gamma
  grid <- best * c(1e-3, 1, 1e8)
  expect_silent(fit <- coco(x, gamma = rev(grid)))
  expect_identical(coco_path(fit)$gamma, grid)
  expect_warning(coco(x, gamma = grid[1:2]), "edge of the grid: its largest")
  expect_warning(coco(x, gamma = grid[2:3]), "edge of the grid: its smallest")
  expect_warning(coco(x, gamma = c(0, 1e-9)), "edge of the grid: its largest")
})
