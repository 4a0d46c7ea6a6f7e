# Every pass of a lazy array gives what it gives on the dense one.
expect_same_passes <- function(lazy, x) {
  runtime <- quiet_runtime()
  same <- function(a, b) testthat::expect_equal(a, b, ignore_attr = TRUE)
  labels <- lapply(dim(x), function(n) rep_len(c(2L, 1L, 3L), n))
  blocks <- block_means(x, labels, runtime)
  same(block_means(lazy, labels, runtime), blocks)
  squares <- function(one) block_squares(one, labels, blocks$means, runtime)
  same(squares(lazy), squares(x))
  same(cell_moments(lazy), cell_moments(x))
  bases <- lapply(dim(x), function(n) cbind(sin(seq_len(n)), 1))
  modes <- seq_along(dim(x))
  same(project_modes(lazy, bases, modes, runtime), project_modes(x, bases, modes, runtime))
  index <- lapply(dim(x), function(n) c(n, 1, 2))
  same(dense_cells(take_slices(lazy, index)), take_slices(x, index))
}

test_that("slices are taken as `[` takes them, on any thread count", {
  x <- array(sqrt(1:60000), c(50, 40, 30), list(a = paste0("a", 1:50), b = NULL, c = 1:30))
  x[2, 3, 4] <- NA
  for (index in list(list(50:2, c(3, 40, 1:2, 5:39), 1:30), list(2, 3, 4), list(1:2, 3, 1[0]))) {
    for (threads in 1:2) {
      expect_identical(
        take_slices(x, index, on_threads(threads)),
        x[index[[1]], index[[2]], index[[3]], drop = FALSE]
      )
    }
  }
  for (outside in c(0, 41, NA)) expect_error(take_slices(x, list(1, outside, 1)), "out of bounds")
  expect_error(take_slices(x, list(1, 1)), "one entry per mode")
})

test_that("keeping all slices still follows their order", {
  x <- matrix(sqrt(1:6), 2)
  expect_identical(keep_slices(x, list(1:2, 1:3), quiet_runtime()), x)
  expect_identical(keep_slices(x, list(1:2, 3:1), quiet_runtime()), x[, 3:1])
})

test_that("the range passes over missing cells, and keeps infinite ones", {
  x <- c(NA, sin(1:9000), NaN)
  expect_identical(value_range(x), range(x, na.rm = TRUE))
  expect_identical(value_range(c(NA, 3L, -2L)), c(-2, 3))
  expect_identical(value_range(c(-Inf, NA, 1)), c(-Inf, 1))
  expect_identical(value_range(array(NA)), c(Inf, -Inf))
  expect_identical(value_range(numeric()), c(Inf, -Inf))
})

test_that("sparse and chunked arrays give the dense array's passes, transformed or not", {
  skip_if_not_installed("slam")
  x <- planted_counts(c(6, 5), c(4, 3), c(2, 3), rate = 0.5)$x
  holed <- replace(x, c(3, 40, 200), NA)
  cells <- which(!is.na(holed), arr.ind = TRUE)
  observed <- structure(slam::simple_sparse_array(cells, holed[cells], dim(x)), fill = NA_real_)
  forms <- list(list(slam::as.simple_sparse_array(x), x), list(observed, holed), list(holed, holed))
  for (form in forms) {
    covariates <- list(mode2 = data.frame(batch = rep_len(c("a", "b"), 7), age = sqrt(1:7)))
    designs <- list(
      list(), list(transform = "counts"), list(transform = "counts", scale = 2L),
      list(center = 1L), list(adjust = covariates)
    )
    for (design in designs) {
      both <- lapply(list(as_lazy(form[[1]]), form[[2]]), function(one) {
        do.call(transformed, c(list(one), design))
      })
      expect_same_passes(both[[1]]$x, both[[2]]$x)
      undone <- untransform(both[[1]]$x, both[[1]]$steps)
      expect_equal(dense_cells(undone), form[[2]], ignore_attr = TRUE)
    }
  }
})

test_that("an array of many chunks gives the same passes", {
  x <- withr::with_seed(1, array(rnorm(5e6), c(250, 200, 100)))
  expect_gt(length(chunk_grid(new_chunks(x))), 2)
  expect_same_passes(as_lazy(x), x)
})

test_that("every kind of sparse Matrix is read, with its missing cells and its symmetry", {
  skip_if_not_installed("Matrix")
  x <- rbind(c(NA, 2, 0, 0), c(2, 0, 1, 0), c(0, 1, 0, 0), c(0, 0, 0, 5))
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  expect_same_passes(as_lazy(sparse), x)
  for (one in list(methods::as(sparse, "TsparseMatrix"), sparse > 1, Matrix::Diagonal(3))) {
    expect_equal(dense_cells(as_lazy(one)), 1 * as.matrix(one), ignore_attr = TRUE)
    expect_true(is_symmetric(as_lazy(one), 1, 2))
  }
  expect_false(is_symmetric(as_lazy(Matrix::triu(sparse)), 1, 2))
})

test_that("a sparse matrix keeps the names of its modes, even if its slices have none", {
  skip_if_not_installed("Matrix")
  x <- Matrix::sparseMatrix(1:3, 3:1, x = 1, dimnames = list(gene = NULL, cell = NULL))
  expect_equal(mode_names(as_lazy(x)), c("gene", "cell"))
})

test_that("products match R's own at every vector width, for any size of tile", {
  for (set in names(instruction_sets)) {
    withr::local_options(cvxcoclust.instructions = set)
    for (shape in list(c(1, 5, 3), c(67, 131, 2), c(7, 3, 200))) {
      x <- withr::with_seed(1, array(stats::rnorm(prod(shape)), shape))
      for (mode in 1:3) {
        basis <- random_axes(shape[mode], c(1, 7, 101)[mode])
        found <- read_sums(x, list(ask_along(mode, basis)), quiet_runtime())[[1]]
        expect_equal(unfold(found, mode), crossprod(basis, unfold(x, mode)))
      }
    }
  }
})
