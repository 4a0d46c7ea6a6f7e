test_that("a large table gets Pearson's test, and Bergsma's corrected V", {
  withr::local_seed(1)
  clusters <- rep(1:3, 100)
  groups <- factor(ifelse(runif(300) < 0.3, clusters, sample(4, 300, TRUE)), 0:4)
  pearson <- chisq.test(droplevels(groups), clusters)
  row <- associate(groups, clusters)
  expect_equal(log(row$p.value), log(pearson$p.value))
  expect_equal(row$effect^2, unname(pearson$statistic / 300 - 6 / 299) / (2 - 6 / 299))
})

test_that("a small table gets Fisher's test", {
  clusters <- rep(1:2, c(9, 5))
  groups <- c("u", "u", "u", "u", "u", "u", "v", "w", "u", "w", "w", "v", "w", "u")
  expect_equal(associate(groups == "u", clusters)$p.value, fisher.test(groups == "u", clusters)$p.v)
  exact <- fisher.test(groups, clusters)$p.value
  expect_equal(associate(groups, clusters)$p.value, exact, tolerance = 0.1)
})

test_that("numbers get the test of their ranks, and the root of its adjusted R-squared", {
  withr::local_seed(1)
  clusters <- rep(1:3, c(40, 19, 1))
  values <- c(-Inf, round(rnorm(59) + clusters[-1], 1))
  row <- associate(values, clusters)
  expect_equal(row$p.value, kruskal.test(rank(values), clusters)$p.value)
  expect_equal(row$effect^2, summary(lm(rank(values) ~ factor(clusters)))$adj.r.squared)
})

test_that("few numbers get the exact test, to within the error of simulation", {
  values <- c(1, 2, 3, 5, 8, 4, 6, 7, 9, 10, 11)
  clusters <- rep(1:2, 5:6)
  exact <- wilcox.test(values ~ clusters)$p.value
  expect_equal(associate(values, clusters)$p.value / exact, 1, tolerance = 0.15)
})

test_that("a rare value in a cluster of one is as unlikely as it is rare", {
  values <- c(3, 2, 1, numeric(97))
  clusters <- rep(1:2, c(1, 99))
  expect_lt(kruskal.test(values, clusters)$p.value, 1e-6)
  expect_equal(associate(values, clusters)$p.value / 0.01, 1, tolerance = 0.3)
})

test_that("groups and numbers have one scale of effects", {
  clusters <- rep(1:3, 20)
  values <- as.double(clusters == 1 | seq_along(clusters) < 20)
  expect_equal(test_groups(renumber(values), clusters)[1], test_numbers(values, clusters)[1])
  expect_equal(associate(clusters, clusters)$effect, 1)
})

test_that("unrelated variables are found at the stated rate, and many groups earn no effect", {
  withr::local_seed(1)
  clusters <- rep(1:3, c(70, 28, 2))
  p <- replicate(400, test_numbers(rexp(100), clusters)$p.value)
  expect_lt(abs(mean(p < 0.05) - 0.045), 0.03)
  effects <- replicate(10, test_groups(sample(rep(1:25, 4)), rep(1:2, 50))$effect)
  expect_lt(mean(effects), 0.2)
})
