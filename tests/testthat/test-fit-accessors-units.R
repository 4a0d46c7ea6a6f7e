sparse_counts <- function() {
  withr::local_seed(1)
  rates <- matrix(c(0.6, 0.05, 0.05, 0.3), 2)[rep(1:2, 30), rep(1:2, 20)]
  matrix(rpois(2400, rates * outer(rep(1:3, 20), rep(c(1, 1, 4, 4), 10))), 60)
}

block_totals_of <- function(x, clusters) {
  unname(t(rowsum(t(rowsum(x, clusters[[1]], na.rm = TRUE)), clusters[[2]])))
}

test_that("fitted counts are each block's total, shared out by the slices' totals", {
  x <- sparse_counts()
  x[1, ] <- 0
  clusters <- list(rep(1:2, 30), rep(1:2, 20))
  fit <- known_fit(x, clusters, transform = "counts")
  totals <- block_totals_of(x, clusters)
  shares <- Map(function(own, labels) own / ave(own, labels, FUN = sum),
    list(rowSums(x), colSums(x)), clusters
  )
  expected <- totals[clusters[[1]], clusters[[2]]] * outer(shares[[1]], shares[[2]])
  expect_equal(fitted(fit, units = "original"), expected)
  expect_equal(residuals(fit, units = "original"), x - expected)
  expect_equal(fitted(fit, at = list(mode2 = 3:2), units = "original"), expected[, 3:2])
  expect_equal(sum(fitted(fit, "convex", units = "original")), sum(x))
  expect_equal(coef(fit, "original"), totals / 600, ignore_attr = TRUE)
})

test_that("fitted counts allow for missing cells, in a sparse array too", {
  x <- replace(sparse_counts(), seq(1, 2400, by = 7), NA)
  clusters <- list(rep(1:2, 30), rep(1:2, 20))
  fit <- known_fit(x, clusters, transform = "counts")
  fitted <- fitted(fit, units = "original")
  expect_false(anyNA(fitted))
  expect_equal(block_totals_of(fitted + 0 * x, clusters), block_totals_of(x, clusters))
  expect_equal(rowSums(fitted + 0 * x, na.rm = TRUE), rowSums(x, na.rm = TRUE), tolerance = 0.01)

  skip_if_not_installed("Matrix")
  runtime <- quiet_runtime()
  listed <- measure_cells(sparse_entries(Matrix::Matrix(x, sparse = TRUE)), runtime)
  expect_equal(expected_counts(listed, clusters, list(1:60, 1:40), runtime), fitted)
})

test_that("counts among bound tables are fitted as counts", {
  counts <- sparse_counts()
  other <- matrix(sin(1:180) + 1:2, 60)
  fit <- coco(coco_bind(list(other = other, counts = counts), transform = c(counts = "counts")))
  fitted <- fitted(fit, units = "original")
  expect_equal(unname(colSums(fitted[, -(1:3)])), colSums(counts))
  expect_equal(fitted(fit, at = list(variable = c(9, 2)), units = "original"), fitted[, c(9, 2)])
  expect_equal(fitted(fit, at = list(variable = 2), units = "original"), fitted[, 2, drop = FALSE])
})

test_that("block means in the original units undo scaling", {
  x <- as.matrix(mtcars)
  fit <- coco(x, scale = 2, k = c(2, 3))
  sizes <- outer(tabulate(fit$clusters[[1]]), tabulate(fit$clusters[[2]]))
  expect_equal(unname(coef(fit, "original")), block_totals_of(x, fit$clusters) / sizes)
  expect_equal(dimnames(coef(fit, "original")), dimnames(coef(fit)))
  expect_error(coef(fit, "raw"), "units")
})
