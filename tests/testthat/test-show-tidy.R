test_that("tidy() has a row for each slice", {
  expect_identical(tidy(gene_fit()), data.frame(
    mode = rep(c("gene", "tissue", "day"), c(4, 3, 3)),
    slice = c(letters[1:4], "lung", "skin", "gut", "d1", "d2", "d3"),
    cluster = c(1L, 2L, 1L, 2L, 1L, 1L, 2L, 1L, 2L, 2L),
    finer = c(1L, 2L, 1L, 2L, 1L, 1L, 2L, 1L, 2L, 2L)
  ))
  expect_identical(tidy(noise_fit(2:1, 2:1))$slice, c("1", "2", "1"))
})

test_that("tidy() has a row for each mode, with its tests and its agreement", {
  fit <- coco(marked_genes()$x, center = "gene")
  modes <- tidy(fit, "modes")
  expect_named(modes[1:7], c("mode", "k", "structure", "lead", "agreement", "differ", "gaps"))
  expect_equal(modes$k, counts_of(fit))
  expect_equal(modes$agreement, unname(mapply(adjusted_rand, fit$clusters, fit$convex$clusters)))
  expect_gt(min(modes$differ, modes$gaps[2]), 1)
  noise <- tidy(coco(withr::with_seed(1, normal(50, 40))), "modes")
  expect_lt(max(noise$differ, noise$gaps), 1)
})

test_that("co-clusters agree with the cells that augment() puts in them", {
  fit <- gene_fit()
  cells <- augment(fit)
  blocks <- cells[paste0(".cluster_", c("gene", "tissue", "day"))]
  table <- tidy(fit, "coclusters")
  expect_named(table, c("gene", "tissue", "day", "mean", "size", "observed", "sd"))
  expect_equal(table$mean, c(tapply(cells$value, blocks, mean, na.rm = TRUE)))
  expect_equal(table$size, c(table(blocks)))
  expect_equal(unlist(table[1, ], use.names = FALSE), c(1, 1, 1, (3 + 5 + 7) / 3, 4, 3, 2))
})

test_that("the spread of a co-cluster is the standard deviation of its cells, in any units", {
  cells <- augment(gene_fit())
  expected <- c(tapply(cells$value, cells[startsWith(names(cells), ".cluster")], sd, na.rm = TRUE))
  for (unit in c(1, 1e200, 1e-200)) {
    expect_equal(tidy(gene_fit(unit = unit), "coclusters")$sd / unit, expected)
  }
})

test_that("augment() gives back the array, the fitted values and the residuals", {
  fit <- gene_fit()
  cells <- augment(fit)
  expect_identical(as_tensor(cells, 1:3, "value"), fit$x)
  expect_equal(cells$.fitted[1:3], c(5, 5, 5))
  expect_equal(cells$.resid, cells$value - cells$.fitted)
})

test_that("repeated and clashing names lose no column or slice", {
  x <- matrix(1:4 + 0, 2, dimnames = list(value = c("a", "a"), mean = NULL))
  fit <- known_fit(x, list(1:2, 1:2))
  expect_identical(levels(augment(fit)$value_1), c("a", "a_1"))
  expect_identical(augment(fit)$value, c(x))
  expect_identical(tidy(fit, "coclusters")$mean, c(x))
})

test_that("glance() explains what a linear model of the blocks explains, in any units", {
  cells <- augment(gene_fit())
  block <- interaction(cells[startsWith(names(cells), ".cluster")])
  expected <- summary(lm(cells$value ~ block))
  for (unit in c(1, 1e200, 1e-200)) {
    expect_equal(glance(gene_fit(unit = unit))$r.squared, expected$r.squared)
  }
  expect_identical(glance(gene_fit(unit = 0))$r.squared, NA_real_)
  expect_equal(
    glance(gene_fit())[c("k_day", "coclusters", "nobs", "n_missing")],
    data.frame(k_day = 2, coclusters = 8, nobs = 35, n_missing = 1)
  )
  expect_identical(glance(gene_fit())$gap, gene_fit()$convex$gap)
})

test_that("the tables of a real fit agree with its accessors", {
  fit <- coco(iris3)
  expect_identical(tidy(fit, "path"), coco_path(fit))
  expect_identical(tidy(fit)$cluster, unlist(coco_clusters(fit), use.names = FALSE))
  expect_identical(tidy(fit, "coclusters")$mean, as.vector(coef(fit)))
  expect_identical(nrow(glance(fit)), 1L)
})

test_that("unknown types and arguments are refused", {
  expect_error(tidy(gene_fit(), "cells"), "`type` must be one of")
  expect_error(augment(gene_fit(), data = 1), "Unknown argument: `data`")
})
