limits_of <- function(table) unname(as.matrix(table[c("conf.low", "conf.high")]))

test_that("the intervals are those of t-tests on the slices' means, for any mode and level", {
  fit <- clear_fit(c(9, 6, 4), c(3, 2, 2))
  for (mode in 1:3) {
    table <- confint(fit, mode = mode, level = 0.8)
    expect_identical(table[seq_len(ncol(table) - 2)], tidy(fit, "coclusters"))
    expected <- apply(table[1:3], 1, function(block) {
      cells <- take_slices(fit$x, Map(function(z, a) which(z == a), fit$clusters, block))
      t.test(apply(cells, mode, mean), conf.level = 0.8)$conf.int
    })
    expect_equal(limits_of(table), unname(t(expected)))
  }
})

test_that("the intervals cover the planted means of clear clusters that were estimated", {
  withr::local_seed(1)
  truth <- list(rep(1:3, 8), rep(1:3, each = 6))
  means <- matrix(c(0, 6, 12, 12, 0, 6, 6, 12, 0), 3)
  covered <- replicate(40, {
    slices <- matrix(rnorm(72, sd = 0.7), 24)[, truth[[2]]]
    x <- means[truth[[1]], truth[[2]]] + slices + rnorm(432)
    table <- confint(coco(x, k = c(3, 3)), mode = 1)
    table$conf.low < means & means < table$conf.high
  })
  expect_lt(abs(mean(covered) - 0.95), 0.035)
})

test_that("fewer than two observed slices give no interval, and equal slices one of no width", {
  x <- cbind(c(1, 2, 4, 900), c(NA, NA, 3, 900), NA, 5)
  limits <- limits_of(confint(known_fit(x, list(c(1, 1, 1, 2), 1:4)), mode = 1))
  expect_equal(limits[c(1, 7), ], rbind(c(t.test(c(1, 2, 4))$conf.int), 5))
  expect_identical(limits[-c(1, 7), ], matrix(NA_real_, 6, 2))
  zeros <- known_fit(matrix(0, 5, 4), list(rep(1, 5), 1:4))
  expect_identical(limits_of(confint(zeros, mode = 1)), matrix(0, 4, 2))
})

test_that("the intervals follow the units of the data", {
  limits <- function(unit) {
    x <- matrix(sin((1:120)^2), 10) * unit
    limits_of(confint(known_fit(x, list(rep(1, 10), rep(1:2, 6))), mode = 1)) / unit
  }
  for (unit in c(1e200, 1e-200)) expect_equal(limits(unit), limits(1))
})

test_that("the units are by default those of the leading mode, or of the only clustered one", {
  expect_equal(match_units(NULL, gene_fit(lead = "tissue")), 2, ignore_attr = TRUE)
  expect_equal(match_units(NULL, gene_fit(modes = 3)), 3, ignore_attr = TRUE)
  expect_equal(match_units(NULL, noise_fit(c(6, 6), c(2, 2), tie = 1:2)), 1, ignore_attr = TRUE)
  for (lead in list(FALSE, c("gene", "day"))) {
    expect_error(confint(gene_fit(lead = lead)), "`mode` must say.*\"gene\", \"tissue\"")
  }
})

test_that("a mode that was not clustered has intervals for each slice, but gives none", {
  fit <- coco(iris[1:4], k = 2, modes = 1)
  own <- iris$Petal.Width[fit$clusters[[1]] == 2]
  expect_equal(c(limits_of(confint(fit, 8))), c(t.test(own)$conf.int))
  expect_warning(table <- confint(fit, mode = 2), "was not clustered")
  expect_true(all(is.na(limits_of(table))))
})

test_that("saved fits have intervals around their means", {
  for (fit in fixture_fits()) {
    table <- confint(fit, mode = "gene")
    expect_identical(table$conf.low < table$mean & table$mean < table$conf.high, table$sd > 0)
  }
})

test_that("bad arguments are refused", {
  expect_error(confint(gene_fit(), "gene"), "`parm`.*1 to 8.*\"gene\".*`mode = `")
  expect_error(confint(gene_fit(), mode = 1, level = 95), "`level`.*not 95")
  expect_error(confint(gene_fit(), mode = "week"), "`mode`.*\"week\"")
  expect_error(confint(gene_fit(), mode = 1, conf.level = 0.9), "conf.level")
})
