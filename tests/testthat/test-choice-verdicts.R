# The share of some seeded draws whose fit `is_right`.
share_right <- function(draws, is_right, seeds = 1:3) {
  mean(sapply(draws, function(draw) {
    sapply(seeds, function(seed) {
      is_right(suppressWarnings(coco(withr::with_seed(seed, draw()), transform = "none")))
    })
  }))
}

test_that("noise of any distribution and shape gets one cluster", {
  draws <- list(
    function() normal(200, 200), function() array(rlnorm(12000), c(40, 20, 15)),
    function() matrix(rt(6000, 3), 30), function() matrix(rbinom(9000, 1, 0.5), 100),
    function() array(rbinom(12000, 1, 0.02), c(40, 20, 15)),
    function() normal(100, 60) * rlnorm(100), function() normal(40, 30)[rep(1:40, 2), ]
  )
  expect_gte(share_right(draws, function(fit) all(counts_of(fit) == 1)), 0.95)
})

test_that("one cloud is not called groups or blocks", {
  draws <- list(
    function() pmin(pmax(round(rnorm(600) + normal(600, 3)), -2), 2),
    function() outer(rexp(200), rnorm(20, 0, 2)) + normal(200, 20),
    function() matrix(runif(400), 200) %*% normal(2, 30) * 10 + normal(200, 30),
    function() normal(40, 10) %*% normal(10, 200) + normal(40, 200)
  )
  expect_gte(share_right(draws, function(fit) !fit$structure[1] %in% c("groups", "blocks")), 0.9)
})

test_that("plain groups are found: in one column, by the dozen, and in a presence table", {
  groups <- function(k) rep_len(seq_len(k), 240)
  draws <- list(
    function() cbind(20 * groups(2), matrix(0, 240, 4)) + normal(240, 5),
    function() 4 * normal(30, 20)[groups(30), ] + normal(240, 20),
    function() abs(outer(groups(3), rep(1:3, 10), "==") - rbinom(7200, 1, 0.02))
  )
  for (case in 1:3) {
    is_right <- function(fit) {
      found <- adjusted_rand(fit$clusters[[1]], groups(c(2, 30, 3)[case]))
      found > 0.95 && fit$structure[1] %in% c("groups", "blocks")
    }
    expect_equal(share_right(draws[case], is_right), 1)
  }
})

test_that("a test that cannot tell says so", {
  fit <- coco(withr::with_seed(1, normal(3, 40)), modes = 1)
  expect_equal(fit$structure[[1]], "undecided")
  expect_output(print(fit), "cannot tell")
})

test_that("a checkerbox is blocks, and a mode without clusters is none", {
  problem <- planted(c(15, 10, 5), c(8, 8), 12, sigma = 1)
  fit <- coco(problem$x)
  expect_equal(unname(fit$structure), c("blocks", "blocks", "none"))
  expect_same_clusters(fit, problem$clusters)
})

test_that("groups with a spread of their own are not cut up", {
  truth <- rep(1:3, c(60, 50, 40))
  x <- withr::with_seed(1, {
    (8 * diag(4)[truth, ] + normal(150, 4)) %*% normal(4, 40) + 0.1 * normal(150, 40)
  })
  fit <- coco(x, modes = 1)
  expect_equal(unname(fit$structure), c("groups", NA))
  expect_equal(unname(coco_clusters(fit)[[1]]), truth)
  expect_gt(max(coco_clusters(coco_select(fit, refine = "blocks"))[[1]]), 6)
})

test_that("a gradient is a continuum of a few clusters", {
  x <- withr::with_seed(1, normal(300, 2) %*% normal(2, 30) + 0.2 * normal(300, 30))
  fit <- coco(x, modes = 1)
  expect_equal(fit$structure[[1]], "continuum")
  expect_true(counts_of(fit)[1] %in% 2:12)
})

test_that("a blank diagonal makes no clusters", {
  x <- withr::with_seed(1, cor(normal(300, 3)[, rep(1:3, 8)] + normal(300, 24)))
  expect_same_clusters(coco(`diag<-`(x, NA)), list(rep(1:3, 8), rep(1:3, 8)))
})

test_that("k touches only its mode, and a fit's own counts change nothing", {
  fit <- coco(nyc_departures)
  expect_identical(coco_select(fit, k = c(month = 2))$clusters[1:2], fit$clusters[1:2])
  for (one in list(fit, coco_select(fit, refine = FALSE), coco_select(fit, refine = "blocks"))) {
    expect_identical(coco_select(one, k = counts_of(one))$clusters, one$clusters)
  }
  expect_identical(coco_select(fit, refine = FALSE)$clusters, fit$convex$clusters)
  expect_error(coco(iris3, refine = "yes"), "`refine` must be TRUE, FALSE")
})

test_that("the tests against noise allow for missing cells", {
  problem <- planted(c(100, 100), c(50, 50), c(5, 5), sigma = 1)
  expect_equal(counts_of(coco(with_holes(problem$x, 0.98))), c(2, 2, 2))
  gradient <- withr::with_seed(1, normal(300, 1) %*% normal(1, 200) + normal(300, 200))
  expect_true(coco(with_holes(gradient, 0.9), modes = 1)$structure[[1]] != "none")
  noise <- withr::with_seed(1, array(rnorm(48000), c(60, 40, 20)))
  for (share in c(0.5, 0.95)) expect_equal(counts_of(coco(with_holes(noise, share))), c(1, 1, 1))
})

test_that("two plain groups are found among 30 slices", {
  group <- rep(1:2, each = 15)
  draw <- function() normal(30, 5) + cbind(8 * group, 0, 0, 0, 0)
  is_right <- function(fit) adjusted_rand(fit$clusters[[1]], group) > 0.9
  expect_gte(share_right(list(draw), is_right, 1:10), 0.8)
})

test_that("conditions are the first level, and their replicated samples the second", {
  condition <- rep(1:3, each = 4)
  sample <- rep(1:12, each = 2)
  x <- withr::with_seed(1, {
    samples <- 0.7 * normal(1000, 3)[, condition] + normal(1000, 12)
    samples[, sample] + 0.2 * normal(1000, 24)
  })
  fit <- coco(x, center = 1)
  expect_same_clusters(fit$clusters[2], list(condition[sample]))
  expect_same_clusters(coco_clusters(fit, 2)[2], list(sample))
})
