# Two groups of `n` rows in all, `apart` standard deviations from each other.
two_groups <- function(n, apart) {
  outer(rep_len(c(-1, 1), n), rep(c(-1, 1), 5)) * apart / 2 / sqrt(10) + rnorm(10 * n)
}

test_that("noise, overlapping groups and a continuum get no intervals, and clear groups do", {
  withr::local_seed(1)
  continuum <- outer(runif(80, -9, 9), rep(c(-1, 1), 5)) + rnorm(800)
  for (x in list(two_groups(8, 0), two_groups(80, 0), two_groups(80, 3), continuum)) {
    fit <- coco(x, k = 2, modes = 1)
    expect_message(table <- confint(fit), "Clusters 1, 2 of mode1 get no intervals")
    expect_true(all(is.na(table[c("conf.low", "conf.high")])))
  }
  expect_false(anyNA(expect_silent(confint(coco(two_groups(80, 7), k = 2, modes = 1)))))
})

test_that("a cluster that stands apart keeps its intervals beside two that overlap", {
  expect_message(table <- confint(coco(iris[1:4], k = 3, modes = 1)), "Clusters 2, 3")
  expect_identical(is.na(table$conf.low), table$mode1 > 1)
})

test_that("intervals cover the means of modules that were chosen from the same cells", {
  withr::local_seed(1)
  covered <- replicate(10, simplify = FALSE, {
    means <- matrix(rnorm(800, sd = 0.5), 2)
    fit <- coco(means[rep(1:2, 15), ] + rnorm(12000), k = c(2, 4), lead = 1)
    table <- confint(fit, mode = 1)
    truth <- c(t(cluster_means(t(means), fit$clusters[[2]])))
    table$conf.low < truth & truth < table$conf.high
  })
  expect_gt(mean(unlist(covered)), 0.9)
})
