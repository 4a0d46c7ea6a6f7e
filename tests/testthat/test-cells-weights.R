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
