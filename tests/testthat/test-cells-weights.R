# Rates from uneven numbers of trials, with the log odds of each block `effect` apart.
trials_of <- function(effect, seed, rough = 0.1) {
  problem <- withr::with_seed(seed, simulate_checkerbox(list(c(50, 40), c(15, 15), c(4, 4)), 0))
  withr::with_seed(seed, {
    shape <- dim(problem$x)
    trials <- ceiling(4 * Reduce(outer, lapply(shape, rlnorm, 0, 1)))
    chance <- plogis(-2.5 + effect * problem$signal + rough * normal(shape))
    c(problem["clusters"], list(x = rbinom(length(trials), trials, chance) / trials, n = trials))
  })
}

fit_rates <- function(problem) coco(problem$x, precision = problem$n, transform = "rates")

test_that("rates are clustered by their level, and not by their numbers of trials", {
  scores <- vapply(1:3, function(seed) {
    expect_equal(counts_of(fit_rates(trials_of(0, seed))), c(1, 1, 1))
    problem <- trials_of(0.6, seed)
    accuracy(fit_rates(problem), problem$clusters)
  }, 1)
  expect_gt(mean(scores), 0.9)
})

test_that("a cell's own deviation from its block is estimated", {
  for (tau in c(0.02, 0.5)) {
    cells <- withr::with_seed(1, {
      precision <- exp(1.5 * normal(120, 80))
      with_weights(sqrt(tau + 1 / precision) * normal(120, 80), precision)
    })
    step <- weigh_step(cells, quiet_runtime())
    expect_equal(step$tau, tau, tolerance = 0.5)
    weighed <- apply_steps(cells, list(step))
    expect_equal(mean(cell_weights(weighed)), 1)
    expect_equal(untransform(weighed, list(step)), cells)
  }
})

test_that("equal trials count in a small table, and another unit makes no clusters of noise", {
  draw <- function(n, chance, seed) withr::with_seed(seed, rbinom(length(n), n, chance)) / n
  found <- function(x, n) coco(x, precision = n, transform = "rates")$clusters[[1]]
  equal <- matrix(200, 12, 2)
  x <- draw(equal, rep(c(0.1, 0.2), each = 6), 1)
  expect_gt(max(found(x, equal)), 1)
  expect_equal(found(x, equal), found(x, replace(equal, 1, 201)))
  n <- equal + 7 * seq_along(equal)
  for (seed in 1:5) {
    noise <- draw(n, 0.1, seed)
    expect_equal(max(found(100 * noise, n), found(round(100 * noise, 1), n)), 1)
    expect_equal(max(found(noise, 1000 * n), found(100 * draw(100 * n, 0.004, seed), 100 * n)), 1)
  }
  # One column sets these apart, and its scatter is no noise.
  n <- matrix(1000, 4, 3)
  x <- draw(n, c(0.1, 0.1, 0.25, 0.25, rep(0.1, 8)), 1)
  expect_warning(labels <- found(x, n), "of the variance")
  expect_equal(labels, c(1, 1, 2, 2), ignore_attr = TRUE)
})

test_that("a small table of rates is judged by its trials, and events are not taken for rates", {
  applicants <- margin.table(UCBAdmissions, 2:3)
  fit <- coco(UCBAdmissions[1, , ] / applicants, precision = applicants, transform = "rates")
  departments <- fit$clusters$Dept
  expect_equal(departments[["A"]], departments[["B"]])
  expect_false(departments[["A"]] == departments[["F"]])
  flat <- withr::with_seed(1, rbinom(12, applicants, 0.3)) / applicants
  expect_equal(counts_of(coco(flat, precision = applicants, transform = "rates")), c(1, 1))
  events <- UCBAdmissions[1, , ]
  expect_warning(coco(events, precision = applicants, transform = "rates"), "divide them")
})
