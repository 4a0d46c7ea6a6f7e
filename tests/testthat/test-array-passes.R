test_that("a pass answers for coarser partitions as the dense array does, without reading", {
  skip_if_not_installed("DelayedArray")
  x <- withr::with_seed(1, 1e6 + normal(2200, 1000))
  x[1:5, ] <- NA
  x[cbind(6:900, 6:900)] <- NA
  chunks <- new_chunks(DelayedArray::DelayedArray(x))
  expect_gt(length(chunk_grid(chunks)), 1)
  runtime <- quiet_runtime()
  read <- 0
  runtime$tick <- function(status = NULL) read <<- read + 1
  compare <- function(labels) {
    before <- read
    means <- block_means(x, labels, quiet_runtime())
    expect_equal(block_means(chunks, labels, runtime), means)
    expect_equal(
      block_squares(chunks, labels, means$means + 1, runtime),
      block_squares(x, labels, means$means + 1, quiet_runtime())
    )
    read > before
  }
  columns <- rep_len(1:4, 1000)
  expect_true(compare(list(1:2200, columns)))
  expect_false(compare(list(rep_len(3:1, 2200), c(2L, 1L, 1L, 2L)[columns])))
  expect_true(compare(list(rep_len(1:3, 2200), rep_len(1:3, 1000))))
})

test_that("a pass does not answer for other slices or transformed cells", {
  x <- withr::with_seed(1, normal(20, 10))
  chunks <- new_chunks(x)
  runtime <- quiet_runtime()
  expect_equal(total_squares(chunks, runtime), sum(x^2))
  expect_equal(total_squares(take_slices(chunks, list(1:5, 1:10)), runtime), sum(x[1:5, ]^2))
  clamped <- apply_steps(chunks, list(list(kind = "clamp", limits = c(0, 1))), runtime)
  expect_equal(total_squares(clamped, runtime), sum(pmin(pmax(x, 0), 1)^2))
  expect_equal(dense_cells(chunks, runtime), x)
  expect_equal(dense_cells(clamped, runtime), pmin(pmax(x, 0), 1))
})

test_that("an array in memory is not sent to the workers", {
  skip_if_not_installed("DelayedArray")
  local_workers()
  x <- new_chunks(DelayedArray::DelayedArray(diag(3)))
  reader <- at_console(function(cells, at, runtime) Sys.getpid())
  expect_equal(read_each(x, reader, quiet_runtime()), list(Sys.getpid()))
})
