test_that("a small table of large counts is not taken for noise", {
  fit <- coco(occupationalStatus, transform = "counts", tie = 1:2)
  expect_gt(counts_of(fit)[1], 1)
  expect_false(is.unsorted(fit$clusters$origin))
  x <- occupationalStatus
  shuffled <- withr::with_seed(1, r2dtable(1, rowSums(x), colSums(x)))
  expect_equal(counts_of(coco(shuffled[[1]], transform = "counts")), c(1, 1))
})

test_that("overdispersion alone makes no clusters", {
  x <- withr::with_seed(1, {
    matrix(rnbinom(12000, mu = outer(rlnorm(60), rlnorm(200)), size = 2), 60)
  })
  expect_equal(counts_of(coco(x, transform = "counts")), c(1, 1))
})
