test_that("a checkerbox has the sizes, names and means asked for", {
  sizes <- list(a = c(2, 3), b = 1, c = c(1, 1, 2), d = c(2, 2))
  means <- array(1:12, c(2, 1, 3, 2))
  sim <- simulate_checkerbox(sizes, sigma = 0, means = means)
  expect_equal(lapply(sim$clusters, tabulate), sizes)
  expect_named(dimnames(sim$x), names(sizes))
  expect_equal(sim$x, sim$signal)
  expect_equal(c(sim$signal), means[as.matrix(expand.grid(sim$clusters))])
  expect_equal(simulate_checkerbox(sizes, shuffle = FALSE)$clusters$a, c(1, 1, 2, 2, 2))
})

test_that("each co-cluster gets its own noise", {
  withr::local_seed(1)
  sigma <- matrix(1:4, 2)
  sim <- simulate_checkerbox(list(c(100, 100), c(80, 120)), sigma)
  seen <- tapply(sim$x - sim$signal, expand.grid(sim$clusters), sd)
  expect_equal(c(seen), c(sigma), tolerance = 0.03)
})

test_that("the generators follow the seed", {
  for (draw in list(\() simulate_checkerbox(list(2:3, 2:3)), \() simulate_cp(n = 5))) {
    expect_identical(withr::with_seed(1, draw()), withr::with_seed(1, draw()))
    expect_false(identical(withr::with_seed(1, draw())$x, withr::with_seed(2, draw())$x))
  }
})

test_that("the CP signal comes from a factor whose clusters are separate curves", {
  withr::local_seed(1)
  for (shape in c("moons", "bullseye")) {
    sim <- simulate_cp(shape, n = 61, sigma = 0.5, jitter = 0.02)
    a <- sim$factor
    expect_equal(sim$signal[3, 7, 50], sum(a[3, ] * a[7, ] * a[50, ]))
    expect_equal(sd(sim$x - sim$signal), 0.5, tolerance = 0.01)
    expect_equal(adjusted_rand(cutree(hclust(dist(a), "single"), 2), sim$clusters[[3]]), 1)
    expect_lt(adjusted_rand(kmeans(a, 2, nstart = 10)$cluster, sim$clusters[[3]]), 0.7)
  }
})

test_that("bad designs are refused", {
  sizes <- list(c(2, 2), c(2, 2, 2))
  expect_error(simulate_checkerbox(c(2, 2)), "`sizes` must be a list", class = "coco_error")
  expect_error(simulate_checkerbox(list(2, c(2, 0))), "Mode 2")
  expect_error(simulate_checkerbox(sizes, sigma = -1), "`sigma`")
  expect_error(simulate_checkerbox(sizes, sigma = matrix(-1, 2, 3)), "0 or more")
  expect_error(simulate_checkerbox(sizes, sigma = 1:2), "shape 2 x 3")
  expect_error(simulate_checkerbox(sizes, means = matrix(0, 3, 2)), "`means`")
  expect_error(simulate_cp("square"), "bullseye")
  expect_error(simulate_cp(n = 3), "`n`")
})
