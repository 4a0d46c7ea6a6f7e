batched <- function(group, batch) {
  withr::with_seed(1, {
    effects <- 2 * normal(400, max(group)) * (runif(400 * max(group)) < 0.1)
    effects[, group] + normal(400, max(batch))[, batch] + normal(400, length(group))
  })
}

test_that("clusters stay whole when batches hold them in unequal shares", {
  group <- rep(c(1:3, 1:3), c(30, 6, 4, 5, 15, 20))
  batch <- rep(1:2, each = 40)
  x <- batched(group, batch)
  fit <- expect_silent(coco(x, center = 1, adjust = list(mode2 = factor(batch))))
  expect_same_clusters(fit$clusters[2], list(group))
  expect_equal(dense_cells(untransform(fit$x, fit$stages$cells$transformation)), x)
})

test_that("clusters that share no batch are said to be confounded with it", {
  group <- rep(1:4, each = 20)
  batch <- rep(1:2, each = 40)
  x <- batched(group, batch)
  expect_warning(coco(x, adjust = list(mode2 = factor(batch))), "cannot be told apart")
})

test_that("numbered batches draw a hint, and dates are a slope", {
  batch <- rep(1:4, each = 10)
  x <- batched(rep(1:2, 20), batch)
  expect_message(check_adjust(list(mode2 = batch), x), "one slope.*factor")
  days <- as.Date("2024-01-01") + (1:40)^2
  x <- batched(rep(1:2, 20), rep(1, 40))
  means <- function(facts) coef(coco(x, adjust = list(mode2 = facts)))
  expect_equal(means(days), means(as.double(days)))
})
