test_that("holdout finds planted clusters, and none in noise", {
  problem <- planted(c(12, 10), c(10, 10), c(8, 8), sigma = 1)
  for (missing in c("impute", "mask")) {
    fit <- coco(problem$x, criterion = "holdout", refine = FALSE, missing = missing)
    expect_same_clusters(fit, problem$clusters)
    expect_equal(with(coco_path(fit), holdout[selected]), 1, tolerance = 0.15)
  }
  for (seed in 1:4) {
    noise <- coco(planted(40, 30, seed = seed)$x, criterion = "holdout", refine = FALSE)
    expect_equal(counts_of(noise), c(1, 1))
  }
})

test_that("the held-out cells are an evenly scattered tenth of the observed ones", {
  x <- with_holes(array(0, c(20, 20, 20)), 0.5)
  held <- holdout_cells(x, lapply(dim(x), seq_len))
  expect_length(held, 400)
  expect_false(anyNA(x[held]))
  for (d in 1:3) expect_gt(chisq.test(tabulate(slice.index(x, d)[held], 20))$p.value, 0.001)
  expect_error(coco(diag(2), criterion = "holdout"), "needs 10 observed cells, and `x` has 4")
})

test_that("the held-out errors do not depend on the order of the slices", {
  x <- planted(c(10, 10), c(6, 6), c(4, 4), sigma = 3)$x
  path <- function(x) coco_path(coco(x, weights = "paper", criterion = "holdout", refine = FALSE))
  fields <- c("holdout", "selected")
  expect_equal(path(x[20:1, c(7:12, 1:6), 8:1])[fields], path(x)[fields], tolerance = 1e-6)
})
