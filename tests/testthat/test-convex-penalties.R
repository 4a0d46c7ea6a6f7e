test_that("the certified solution has the reported clusters where they are plain", {
  for (seed in 1:3) {
    problem <- planted(c(40, 20, 10), c(4, 4), c(10, 15), seed = seed)
    fit <- coco(problem$x)
    expect_same_clusters(fit$convex$clusters, problem$clusters)
    expect_equal(c(fit$stages$convex$chosen_by, fit$convex$scope), c("levels", "whole"))
    expect_lte(fit$convex$gap, 1e-6)
  }
})

test_that("the solution on the groups is the minimiser on the whole array", {
  skip_if_not_installed("ECOSolveR")
  x <- marked_genes()$x[c(1:4, 31:34, 91:98), c(1:4, 21:24)]
  for (how in list(list(x), list(x, loss = "huber"), list(with_holes(x, 0.1), missing = "mask"))) {
    fit <- do.call(coco, c(how, list(k = c(3, 2), lead = 2)))
    value <- function(u) objective_at(u, how[[1]], fit$gamma, fit$weights, fit$threshold)
    best <- value(cone_solution(how[[1]], fit$gamma, fit$weights, fit$threshold)$u)
    expect_true(fit$weights$tuned$starred[1])
    expect_equal(value(fitted(fit, "convex")), best, tolerance = 1e-5)
    expect_equal(fit$convex$objective, best, tolerance = 1e-5)
  }
})

test_that("groups that were joined to keep the problem small hold in a solve of the whole", {
  x <- withr::with_seed(1, planted(c(200, 100), c(150, 150))$x + normal(300, 2) %*% normal(2, 300))
  fit <- coco(x, k = c(2, 2), lead = FALSE)
  expect_true(all(fit$weights$tuned$starred))
  whole <- coco_solve(x, fit$gamma, fit$weights, control = coco_control(contract = FALSE))
  expect_equal(fit$convex$objective, whole$objective, tolerance = 2e-6)
})

test_that("the graphs know nothing of the chosen clusters, so shuffled ones are not certified", {
  fit <- coco(marked_genes()$x)
  expect_gt(min(tidy(fit, "modes")$agreement), 0.9)
  for (mode in 1:2) {
    shuffled <- fit
    shuffled$clusters[[mode]] <- withr::with_seed(1, sample(fit$clusters[[mode]]))
    again <- coco_select(shuffled, k = counts_of(fit))
    expect_same_clusters(again$clusters[mode], shuffled$clusters[mode])
    expect_lt(tidy(again, "modes")$agreement[mode], 0.2)
  }
})

test_that("an edge between groups is the lighter the later the tree fuses its ends", {
  tree <- stats::hclust(stats::dist(c(0, 1, 10, 13, 50)))
  graph <- data.frame(i = c(1L, 3L, 2L, 1L), j = c(2L, 4L, 3L, 5L), weight = 1)
  expect_equal(fusion_order(graph, tree, 1:5), 5:2 / 5)
})
