test_that("within the budget a sparse array gives the fit of its dense copy", {
  skip_if_not_installed("Matrix")
  x <- planted_counts(c(20, 20), c(15, 15), rate = 0.5)$x
  fit <- coco(Matrix::Matrix(x, sparse = TRUE), transform = "counts")
  expect_equal(fit$convex$scope, "whole")
  expect_equal(fit, coco(x, transform = "counts"), ignore_attr = TRUE)
})

test_that("a sparse array of order 3 is fitted and viewed without its dense form", {
  skip_if_not_installed("slam")
  problem <- planted_counts(c(100, 100, 100), c(100, 100), c(15, 15), rate = 0.1, spread = 0.4)
  withr::local_options(cvxcoclust.max_cells = 1e6)
  x <- slam::as.simple_sparse_array(problem$x)
  fit <- coco(x, transform = "counts", control = little_memory())
  expect_s3_class(fit$x, "coco_entries")
  expect_gt(accuracy(fit, problem$clusters), 0.95)
  expect_equal(fit$convex$scope, "whole")
  expect_output(print(summary(coco_select(fit, gamma = fit$gamma))), "given\\s+those\\s+fusions")
  expect_equal(sum(tidy(fit, "coclusters")$total), sum(problem$x))
  expect_equal(counts_of(coco_select(fit, k = c(4, 3, 2))), c(4, 3, 2))
  expect_equal(nrow(coco_markers(fit, 1, n = 2)), 6)
  expect_equal(predict(fit, problem$x[1:20, , ], 1), fit$clusters[[1]][1:20])
  expect_gt(mean(tidy(coco_stability(fit, 2))$stability, na.rm = TRUE), 0.8)
  for (view in list(fitted, residuals, augment)) expect_error(view(fit), "at = list\\(mode1 = 1:2")
  expect_equal(dim(residuals(fit, at = list(mode1 = 5:6))), c(2, 200, 30))
  expect_equal(nrow(augment(fit, at = list(mode1 = 1, mode3 = 1:2))), 400)
  expect_error(coco_select(fit, criterion = "holdout"), "coco_control\\(memory =")
  skip_if_not_installed("ggplot2")
  expect_gt(nrow(ggplot2::autoplot(fit)$data), 0)
})

test_that("a sparse table of observed cells is completed, not filled with zeros", {
  skip_if_not_installed("slam")
  problem <- planted(c(150, 150), c(100, 50, 50), c(10, 10))
  seen <- withr::with_seed(1, sample(1.2e6, 30000))
  table <- data.frame(arrayInd(seen, dim(problem$x)), y = problem$x[seen] + 10)
  x <- as_tensor(table, value = "y", sparse = TRUE)
  for (missing in c("impute", "mask")) {
    fit <- coco(x, missing = missing, control = little_memory())
    expect_same_clusters(fit, problem$clusters)
    expect_equal(fit$n_missing, 1.17e6)
    expect_equal(weighted.mean(coef(fit), fit$counts), mean(table$y))
  }
})

test_that("what cannot fit is refused, with advice that works", {
  skip_if_not_installed("Matrix")
  huge <- Matrix::sparseMatrix(1:2, 1:2, x = 1, dims = c(5e6, 1e5))
  expect_error(coco(huge), "5000000 x 100000 array needs about 10.2 GB, and the budget is 2 GB")
  expect_error(coco(huge, refine = "blocks"), "`refine = \"blocks\"` needs the whole")
  error <- expect_error(coco(iris3, control = little_memory(100)), "Even contracted")
  advised <- as.double(sub(".*memory = ([0-9.e+]+).*", "\\1", conditionMessage(error)))
  expect_s3_class(coco(iris3, control = little_memory(advised)), "coco_fit")
  expect_error(coco_control(memory = "4GB"), "`memory` must be a number of bytes")
  infinite <- Matrix::sparseMatrix(1, 1, x = Inf, dims = c(9000, 9000))
  expect_error(coco(infinite), "infinite")
})

test_that("a DelayedArray with a sparse seed stays sparse if its nonzero cells fit", {
  skip_if_not_installed("DelayedArray")
  x <- withr::with_seed(1, abs(Matrix::rsparsematrix(1500, 1000, nnz = 3e5)))
  x[5, 6] <- NA
  rownames(x) <- paste0("g", 1:1500)
  delayed <- DelayedArray::DelayedArray(x)
  held <- function(x, memory) hold_array(x, little_memory(memory), quiet_runtime())
  expect_equal(held(sqrt(delayed), 4e7), held(sqrt(x), 4e7))
  expect_s3_class(held(delayed, 2e7), "coco_chunks")
  expect_equal(held(delayed * delayed, 4e7)$moments, held(x^2, 4e7)$moments)
})

test_that("a list of observed cells stays one, unless it is small or must be dense", {
  skip_if_not_installed("slam")
  diagonal <- function(n) as_tensor(data.frame(a = 1:n, b = 1:n, y = sin(1:n)), 1:2, sparse = TRUE)
  held <- function(n, ...) hold_array(diagonal(n), coco_control(), quiet_runtime(), ...)
  expect_identical(storage(held(1001))$listed, 1001L)
  expect_true(is.matrix(held(1000)))
  expect_true(is.matrix(held(1001, dense_options("ebic", TRUE, "huber"))))
})

test_that("Bioconductor's sparse arrays stay sparse, as Matrix's do", {
  skip_if_not_installed("DelayedArray")
  loadNamespace("DelayedArray")
  x <- withr::with_seed(1, Matrix::rsparsematrix(1100, 1000, nnz = 2e4))
  rownames(x) <- paste0("g", 1:1100)
  class <- if (isNamespaceLoaded("SparseArray")) "SVT_SparseMatrix" else "SparseArraySeed"
  held <- function(x) hold_array(x, little_memory(3e7), quiet_runtime())
  withr::local_options(cvxcoclust.max_cells = 1e6)
  expect_equal(held(methods::as(x, class)), held(x))
})
