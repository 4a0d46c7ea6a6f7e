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

test_that("a large table's faint groups are told from noise", {
  differ <- function(contrast) {
    rates <- outer(rep(c(1, -1), 250), rep(c(1, -1), 200))
    x <- withr::with_seed(1, matrix(rpois(2e5, 1 + contrast * rates), 500))
    tidy(coco(x, transform = "counts"), "modes")$differ
  }
  expect_gt(min(differ(0.1)), 1)
  expect_lt(max(differ(0)), 1)
})

test_that("the statistic is the leading singular value's share, at any shape and thread count", {
  for (shape in list(c(50, 1500), c(1500, 7))) {
    x <- withr::with_seed(1, outer(runif(shape[1]), runif(shape[2])) + runif(prod(shape)))
    values <- svd(scale(x), 0, 0)$d
    shares <- lapply(1:2, function(threads) {
      ones <- rep(1L, shape[1])
      table <- list(cells = x, slopes = x^0, is_centred = FALSE, designs = list())
      table$variables <- integer()
      cpp_sign_flips(table, ones, 3, 0:3, on_threads(threads))
    })
    expect_equal(shares[[1]][1], values[1]^2 / sum(values^2), tolerance = 1e-4)
    expect_lt(max(shares[[1]][-1]), shares[[1]][1])
    expect_identical(shares[[1]], shares[[2]])
  }
})
