test_that("Huber's locations are the same in every form", {
  x <- with_holes(with_outliers(planted(c(20, 20), c(15, 15))$x, 0.05, 50), 0.2)
  labels <- list(rep(1:2, 20), rep(1:3, 10))
  locate <- function(x) huber_locations(x, labels, 2, x, quiet_runtime())
  expect_equal(locate(new_chunks(x)), locate(x), tolerance = 1e-3)
  expect_equal(locate(list_cells(x)), locate(x), tolerance = 1e-3)
})

test_that("Huber's loss resists wild cells in chunks, and says what is certified", {
  skip_if_not_installed("DelayedArray")
  skip_on_cran()
  problem <- planted(c(700, 500, 300), c(400, 300))
  x <- DelayedArray::DelayedArray(with_outliers(problem$x, 0.01, 1e4))
  fit <- suppressWarnings(coco(x, loss = "huber", control = little_memory()))
  expect_s3_class(fit$x, "coco_chunks")
  expect_same_clusters(fit, problem$clusters)
  expect_lt(max(abs(fitted(fit) - problem$signal)), 0.02)
  expect_equal(fit$convex$scope, "tamed")
})

test_that("Huber's loss keeps a list of observed cells sparse", {
  skip_if_not_installed("slam")
  problem <- planted(c(150, 150), c(100, 50, 50), c(10, 10))
  seen <- withr::with_seed(1, sample(1.2e6, 30000))
  y <- replace(problem$x[seen], 1:300, 1e4 + 1:300)
  x <- as_tensor(data.frame(arrayInd(seen, dim(problem$x)), y), value = "y", sparse = TRUE)
  for (missing in c("impute", "mask")) {
    fit <- suppressWarnings(coco(x, missing = missing, loss = "huber", control = little_memory()))
    expect_s3_class(fit$x, "coco_entries")
    expect_same_clusters(fit, problem$clusters)
    expect_lt(max(abs(fitted(fit) - problem$signal)), 0.1)
    expect_equal(fit$convex$scope, "tamed")
    expect_equal(counts_of(coco_select(fit, k = c(2, 2, 2))), c(2, 2, 2))
  }
})

test_that("Huber's locations count the zeros that a sparse array does not list", {
  skip_if_not_installed("Matrix")
  x <- withr::with_seed(1, (3 + normal(40, 30)) * (stats::runif(1200) < c(0.9, 0.2)))
  labels <- list(rep(1:2, 20), rep(1:3, 10))
  entries <- sparse_entries(Matrix::Matrix(x, sparse = TRUE))
  least <- function(cells) {
    loss <- function(centre) {
      inner <- pmin(abs(cells - centre), 0.2)
      sum(inner * (abs(cells - centre) - inner / 2))
    }
    stats::optimize(loss, c(-1, 9), tol = 1e-7)$minimum
  }
  expected <- tapply(x, list(labels[[1]][row(x)], labels[[2]][col(x)]), least)
  found <- huber_locations(entries, labels, 0.2, entries, quiet_runtime())
  expect_equal(found, unname(expected), tolerance = 1e-3)
})

test_that("Huber's loss resists wild cells among the zeros of a sparse array", {
  skip_if_not_installed("Matrix")
  skip_on_cran()
  truth <- list(rep(1:3, 500), rep(1:3, 240))
  x <- withr::with_seed(1, {
    rates <- (0.02 + diag(0.1, 3))[truth[[1]], truth[[2]]]
    counts <- array(stats::rpois(length(rates), rates), dim(rates))
    Matrix::Matrix(replace(counts, sample(length(rates), 600), 1e4), sparse = TRUE)
  })
  fit <- suppressWarnings(coco(x, transform = "counts", loss = "huber", control = little_memory()))
  expect_s3_class(fit$x, "coco_entries")
  expect_gt(min(adjusted_rand(fit, truth)), 0.95)
  expect_equal(fit$convex$scope, "tamed")
})
