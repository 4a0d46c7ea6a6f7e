# The clusters that are reported if the solver's partition of the first mode were `labels`.
reported_from <- function(fit, labels) {
  stages <- fit$stages
  stages$cells <- fit_cells(fit, quiet_runtime())
  stages$convex$solution$clusters[[1]] <- labels
  new_answer(stages, quiet_runtime())
}

test_that("groups are those of the solver, whatever was chosen before it", {
  fit <- coco(iris[1:4], modes = 1)
  expect_equal(unname(fit$sources[1]), "estimate")
  expect_same_clusters(fit$clusters, fit$convex$clusters)
  other <- replace(unname(fit$clusters[[1]]), 1:5, 2L)
  expect_same_clusters(reported_from(fit, other)$clusters[1], list(other))
})

test_that("a fit reports what the solver returns", {
  solve <- solve_convex
  swapped <- function(...) {
    convex <- solve(...)
    convex$solution$clusters[[1]][1:5] <- 2L
    convex
  }
  fit_with <- `environment<-`(fit_array, list2env(list(solve_convex = swapped), NULL, topenv()))
  x <- check_array(iris[1:4])
  fit <- fit_with(x, new_settings(x, modes = 1), new_request(), quiet_runtime())
  expect_equal(tabulate(fit$clusters[[1]]), c(105, 45))
})

test_that("strays join a neighbour, and a lost cluster is owned up to", {
  fit <- coco(iris[1:4], modes = 1)
  labels <- unname(fit$clusters[[1]])
  joined <- reported_from(fit, replace(labels, c(1, 150), 3:4))
  expect_identical(joined$clusters, fit$clusters)
  lost <- reported_from(fit, rep(1L, 150))
  expect_identical(lost$clusters, fit$clusters)
  expect_equal(unname(lost$sources[1]), "cut")
})

test_that("blocks are polished from the estimate", {
  problem <- planted(c(20, 20), c(10, 10), c(5, 5))
  fit <- coco(problem$x)
  wrong <- replace(unname(fit$clusters[[1]]), 1, 2L)
  expect_same_clusters(reported_from(fit, wrong)$clusters, problem$clusters)
})
