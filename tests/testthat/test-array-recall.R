# The `value` of `code`, and the number of times that it reads a chunk.
count_reads <- function(code) {
  reads <- 0
  count <- function() reads <<- reads + 1
  inner <- asNamespace("cvxcoclust")
  suppressMessages(trace("read_chunk", as.call(list(count)), print = FALSE, where = inner))
  withr::defer(suppressMessages(untrace("read_chunk", where = inner)))
  list(value = code, reads = reads)
}

test_that("blocks answer for reordered slices, and after steps that treat them alike", {
  x <- withr::with_seed(1, replace(5 + normal(30, 20), 7, NA))
  runtime <- quiet_runtime()
  chunks <- new_chunks(x)
  halves <- list(rep(1:2, 15), rep(1:2, 10))
  read_ahead(chunks, halves, runtime)
  index <- list(30:1, c(2:20, 1))
  reads_after <- function(...) {
    view <- function(x) take_slices(apply_steps(x, list(...), runtime), index, runtime)
    asked <- list(ask_blocks(halves), ask_blocks(halves, 1:4, 3))
    found <- count_reads(read_cells(view(chunks), asked, runtime))
    expect_equal(found$value, read_cells(view(x), asked, runtime))
    found$reads
  }
  rows <- divide_step(1L, 1:30, centre = sin(1:30))
  expect_equal(reads_after(rows, divide_step(2L, rep(c(2, -3), 10))), 0)
  expect_equal(reads_after(rows, divide_step(2L, 1:20)), 1)
  expect_equal(reads_after(list(kind = "root")), 1)
})

test_that("a probe comes with the next pass, and answers for its parts after any steps", {
  x <- withr::with_seed(1, normal(30, 20))
  runtime <- quiet_runtime()
  chunks <- new_chunks(x)
  expect_probe(chunks, list(5:20, 1:10), runtime)
  expect_equal(count_reads(total_squares(chunks, runtime))$reads, 1)
  reads_at <- function(index) {
    view <- function(x) take_slices(apply_steps(x, list(divide_step(1L, 1:30))), index)
    found <- count_reads(dense_cells(view(chunks), runtime))
    expect_equal(found$value, view(x))
    found$reads
  }
  expect_equal(reads_at(list(c(9, 6), 3:1)), 0)
  expect_equal(reads_at(list(4:6, 3:1)), 1)
})

test_that("a fit reads its chunks a few times, and finds the clusters of the dense array", {
  skip_if_not_installed("DelayedArray")
  skip_on_cran()
  x <- planted(c(700, 500, 300), c(400, 300))$x
  counts <- planted_counts(c(700, 500, 300), c(400, 300), rate = 2)$x
  batch <- list(mode1 = data.frame(batch = rep_len(c("a", "b"), 1500)))
  expect_passes <- function(most, x, ...) {
    found <- count_reads(coco(DelayedArray::DelayedArray(x), ..., control = little_memory()))
    expect_length(chunk_grid(found$value$x), 1)
    expect_lte(found$reads, most)
    expect_identical(found$value$clusters, coco(x, ...)$clusters)
  }
  expect_passes(8, x)
  expect_passes(9, x, center = 2)
  expect_passes(10, x, scale = 2)
  # The effects are found twice, the second time within clusters.
  expect_passes(17, x, adjust = batch)
  expect_passes(15, counts, transform = "counts")
  expect_passes(14, with_holes(x, 0.05))
  expect_passes(18, x, precision = array(1:7, dim(x)))
  expect_passes(20, withr::with_seed(1, normal(1500, 700)))
})

test_that("clear axes take four readings, and a faint one more", {
  reads_at <- function(faint) {
    x <- withr::with_seed(1, {
      normal(1500, 700) + tcrossprod(normal(1500, 2), normal(700, 2) %*% diag(c(1, faint)))
    })
    count_reads(denoise(new_chunks(x), quiet_runtime(), NULL))$reads
  }
  expect_equal(reads_at(1), 4)
  expect_equal(reads_at(0.06), 8)
})

test_that("axes that fade into the noise are those found in memory, at any order", {
  x <- withr::with_seed(1, normal(300, 60) + normal(300, 40) %*% (normal(40, 60) / 1:40))
  axes <- function(x) lapply(denoise(x, quiet_runtime(), NULL)$coordinates, abs)
  for (shape in list(c(300, 60), c(300, 30, 2), c(30, 10, 6, 10))) {
    expect_equal(axes(new_chunks(array(x, shape))), axes(array(x, shape)))
  }
})
