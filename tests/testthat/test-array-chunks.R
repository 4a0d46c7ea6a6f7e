test_that("an array on disk gives one fit under any plan, and outlives its file", {
  skip_if_not_installed("HDF5Array")
  skip_if_not_installed("future")
  skip_on_cran()
  problem <- planted(c(1500, 1000), c(600, 400))
  file <- withr::local_tempfile(fileext = ".h5")
  write <- function(x) HDF5Array::writeHDF5Array(x, file, "x", chunkdim = c(500, 100), level = 0)
  x <- write(problem$x)
  fit <- coco(x, control = little_memory())
  expect_same_clusters(fit, problem$clusters)
  expect_lt(as.double(object.size(fit)), 4e6)

  plan <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(plan))
  expect_identical(coco(x, control = little_memory()), fit)
  future::plan(plan)

  unlink(file)
  expect_output(print(summary(fit)), "2500 x 1000")
  expect_error(coco_select(fit, k = c(3, 2)), "Its file must stay where it was")
  write(problem$x + 1)
  expect_error(coco_select(fit, k = c(3, 2)), "have changed")
})

test_that("every read notices a change, even one that keeps the totals", {
  skip_if_not_installed("HDF5Array")
  x <- round(10 * planted(c(1300, 1000), c(600, 400))$x)
  file <- withr::local_tempfile(fileext = ".h5")
  write <- function(x) {
    unlink(file)
    HDF5Array::writeHDF5Array(x, file, "x", chunkdim = c(500, 100), level = 0)
  }
  fit <- coco(write(x), control = little_memory())
  index <- list(c(2300, 1, 7), c(1000, 2))
  at <- stats::setNames(index, names(fit$clusters))
  expect_equal(residuals(fit, at = at) + fitted(fit, at = at), take_slices(x, index))
  totalled <- fit$x
  totalled$checksums <- vapply(chunk_grid(fit$x), function(at) sum(take_slices(x, at)), 1)
  totalled <- with_old_checksums(totalled)
  expect_equal(dense_cells(take_slices(totalled, index)), take_slices(x, index))

  write(x[c(2, 1, 3:2300), ])
  expect_error(residuals(fit, at = at), "have changed")
  expect_error(augment(fit, at = at), "have changed")
  expect_error(coco_markers(fit), "have changed")
  expect_error(coco_stability(fit, 2), "have changed")
  write(x + 1)
  expect_error(dense_cells(take_slices(totalled, index)), "have changed")
})

test_that("a saved fit reads its file without attaching a package", {
  skip_if_not_installed("HDF5Array")
  skip_if_not_installed("callr")
  skip_on_cran()
  disk <- HDF5Array::writeHDF5Array(diag(3), withr::local_tempfile(fileext = ".h5"), "x")
  file <- withr::local_tempfile()
  saveRDS(as_lazy(disk + disk), file)
  read <- callr::r(function(file) {
    before <- search()
    x <- readRDS(file)
    inner <- asNamespace("cvxcoclust")
    list(sum(inner$dense_cells(inner$take_slices(x, list(1:2, 1:3)))), setdiff(search(), before))
  }, list(file))
  expect_identical(read, list(4, character()))
})

test_that("bytes are numbers, whole or in chunks", {
  skip_if_not_installed("DelayedArray")
  x <- DelayedArray::DelayedArray(matrix(as.raw(c(0, 200, 7, 255)), 2))
  expect_identical(as_tensor(x), matrix(c(0, 200, 7, 255), 2))
  expect_identical(dense_cells(as_lazy(x)), matrix(c(0, 200, 7, 255), 2))
})

test_that("a chunk's hash, which saved fits hold, is the one that xxh64sum gives its bytes", {
  skip_if_not_installed("DelayedArray")
  expect_true(has_old_checksum(matrix(c(1.5, 2, 3, 4), 2), "20891e3dab6926ea"))
})

test_that("a checksum allows for the last digit of computed cells, and for no more", {
  x <- withr::with_seed(1, replace(normal(300, 200), 5, NA))
  expect_true(has_checksum(x * (1 + .Machine$double.eps), checksum(x)))
  expect_false(has_checksum(replace(x, 77, x[77] + 1e-4), checksum(x)))
  expect_false(has_checksum(replace(x, 5, 0), checksum(x)))
})
