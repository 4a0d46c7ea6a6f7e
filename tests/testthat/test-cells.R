test_that("both routes recover planted clusters from a fraction of the cells", {
  problem <- planted(c(14, 12), c(12, 12), c(10, 10), sigma = 0.5)
  x <- with_holes(problem$x, 0.8)
  for (missing in c("impute", "mask")) {
    fit <- coco(x, missing = missing)
    expect_same_clusters(fit, problem$clusters)
    expect_equal(fit$n_missing, sum(is.na(x)))
    expect_equal(sum(fit$counts), sum(!is.na(x)))
    expect_equal(is.na(residuals(fit)), is.na(x))
    rss <- with(fit$stages$convex$path, rss[selected])
    expect_equal(rss, sum(residuals(fit, "convex")^2, na.rm = TRUE))
  }
  expect_equal(fit$convex$objective, coco_solve(x, fit$gamma)$objective, tolerance = 1e-6)
})

test_that("filled values do not pass for evidence", {
  x <- with_holes(planted(30, 20, 20)$x, 0.8)
  expect_equal(counts_of(coco(x)), c(1, 1, 1))
})

test_that("a slice with no observed cell is named, and joins the largest cluster", {
  problem <- planted(gene = c(16, 6), c(8, 8), c(6, 6))
  x <- problem$x
  dimnames(x)[[1]] <- letters[1:22]
  x["c", , ] <- NA
  for (missing in c("impute", "mask")) {
    expect_warning(fit <- coco(x, missing = missing), "no observed cell: gene c")
    largest <- which.max(tabulate(problem$clusters[[1]]))
    expect_same_clusters(fit$clusters[1], list(replace(problem$clusters[[1]], 3, largest)))
  }
})

test_that("noise-free blocks with holes converge by both routes", {
  problem <- planted(c(6, 6), c(5, 5), c(4, 4), sigma = 0)
  for (missing in c("impute", "mask")) {
    expect_silent(fit <- coco(with_holes(problem$x, 0.2), missing = missing))
    expect_same_clusters(fit, problem$clusters)
  }
})
