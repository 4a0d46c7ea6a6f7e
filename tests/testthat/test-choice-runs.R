# A step at 10, 16 and 28, of which the second returns to the first level.
steps <- function(seed = 1, sd = 0.5) {
  runs <- rep(1:4, c(10, 6, 12, 8))
  x <- withr::with_seed(seed, sd * normal(36, 8)) + c(0, 3, 0, 3)[runs]
  list(x = `dimnames<-`(x, list(hour = paste0("h", 1:36), NULL)), runs = runs)
}

test_that("runs are those of an exhaustive search", {
  for (seed in 1:4) {
    x <- withr::with_seed(seed, normal(12, 5))
    for (k in 2:4) {
      labels <- apply(combn(11, k - 1), 2, function(ends) 1 + findInterval(0:11, ends))
      costs <- apply(labels, 2, function(own) sum(resid(lm(x ~ factor(own)))^2))
      fit <- coco(x, k = k, modes = 1, ordered = 1)
      expect_equal(unname(fit$clusters[[1]]), labels[, which.min(costs)])
    }
  }
})

test_that("the number of runs is found, and they are named by their ends", {
  problem <- steps()
  fit <- coco(problem$x, ordered = "hour")
  expect_equal(unname(fit$clusters$hour), problem$runs)
  expect_identical(fit$convex$clusters$hour, fit$clusters$hour)
  expect_output(print(fit), "hour: h1 to h10, h11 to h16, h17 to h28, h29 to h36")
  expect_equal(counts_of(coco(problem$x))[1], 2)
})

test_that("runs are blocks only if nothing but noise is left within them", {
  problem <- steps()
  expect_equal(coco(problem$x, ordered = "hour")$structure[["hour"]], "blocks")
  alternation <- outer(rep(c(-1, 1), 18), rep(c(-0.5, 0.5), 20))
  x <- 5 * problem$runs %% 2 + alternation + withr::with_seed(1, 0.3 * normal(36, 40))
  fit <- coco(x, ordered = 1)
  expect_equal(unname(fit$clusters[[1]]), problem$runs)
  expect_equal(fit$structure[[1]], "groups")
})

test_that("noise is one run", {
  counts <- sapply(1:10, function(seed) {
    counts_of(coco(withr::with_seed(seed, normal(40, 15)), ordered = 1))[1]
  })
  expect_equal(counts, rep(1, 10))
})

test_that("runs carry through a new choice, a split, stability and a saved fit", {
  problem <- steps()
  fit <- unserialize(serialize(coco(problem$x, ordered = "hour"), NULL))
  for (k in c(2, 7)) expect_false(is.unsorted(coco_select(fit, k = c(hour = k))$clusters$hour))
  expect_equal(unname(coco_split(fit, "hour", 1:3)$clusters$hour), problem$runs[1:28])
  expect_gt(with(tidy(coco_stability(fit, 4)), mean(stability[mode == "hour"], na.rm = TRUE)), 0.95)
})
