skip_if_not_installed("ggplot2")

# Genes 4, 9 and 15 are high in one cluster of samples each, and genes 1 to 3 low.
marked_fit <- function(unit = 1, genes = paste0("g", 1:20)) {
  groups <- rep(1:3, 10)
  x <- matrix(sin((1:600)^2), 20, dimnames = list(gene = genes, sample = NULL))
  x[c(4, 9, 15, 1:3), ] <- x[c(4, 9, 15, 1:3), ] + c(20, -20) %x% outer(1:3, groups, "==")
  known_fit(x * unit, list(rep(1, 20), groups))
}

marker_tiles <- function(fit, ...) ggplot2::autoplot(fit, "markers", ...)$data

test_that("the rows are the scaled markers, in the order of the heatmap's clusters", {
  fit <- marked_fit()
  samples <- coco_order(fit)$sample
  clusters <- unique(fit$clusters$sample[samples])
  for (direction in c("up", "down")) {
    genes <- list(up = c(4, 9, 15), down = 1:3)[[direction]][clusters]
    plot <- ggplot2::autoplot(fit, "markers", mode = "sample", n = 1, direction = direction)
    expect_identical(axis_labels(plot, "y"), paste0("g", genes))
    expect_equal(plot$data$value, c(t(scale(t(fit$x[genes, samples])))))
    expect_identical(plot$data$row_cluster[1:3], clusters)
    expect_identical(unique(plot$data$column_slice), as.character(samples))
  }
})

test_that("units and repeated names change nothing", {
  expected <- marker_tiles(marked_fit(), mode = 2, n = 2)$value
  for (fit in list(marked_fit(1e200), marked_fit(1e-200), marked_fit(genes = rep("g", 20)))) {
    expect_equal(marker_tiles(fit, mode = 2, n = 2)$value, expected)
  }
})

test_that("a marker of both of two clusters is drawn once, where it is high", {
  x <- rbind(u = c(0.1, 0.2, 0.7, 0.9, 0.8), v = c(7, 8, 1, 2, 1))
  tiles <- marker_tiles(known_fit(x, list(1:2, c(1, 1, 2, 2, 2))), mode = 2)
  expect_identical(tiles$row_slice, rep(c("v", "u"), 5))
  expect_identical(tiles$row_cluster, rep(1:2, 5))
})

test_that("in a higher order, a marker is averaged over the further modes", {
  fit <- gene_fit()
  tiles <- marker_tiles(fit, mode = "gene", n = Inf)
  for (row in c("tissue: lung", "day: d2")) {
    cells <- if (row == "day: d2") fit$x[, , "d2"] else fit$x[, "lung", ]
    expected <- scale(rowMeans(cells, na.rm = TRUE))[coco_order(fit)$gene]
    expect_equal(tiles$value[tiles$row_slice == row], expected)
  }
})

test_that("saved fits draw their annotation, and sparse and chunked ones the same cells", {
  withr::local_pdf(NULL)
  for (fit in fixture_fits()) {
    plot <- expect_silent(plot(fit, "markers", annotation = list(time = 1:6)))
    expect_equal(nrow(drawn(plot, "GeomBand")[[1]]), 6)
    fit$x <- dense_cells(fit$x)
    expect_equal(plot$data, marker_tiles(fit, mode = "time"))
  }
})

test_that("a mode without markers, and bad arguments, are refused", {
  expect_error(marker_tiles(marked_fit()), "\"gene\" has no markers.*one cluster")
  expect_error(marker_tiles(marked_fit(0), mode = 2), "no slice sets one apart")
  expect_error(marker_tiles(marked_fit(), mode = 2, n = 0), "`n` must be")
  expect_error(marker_tiles(marked_fit(), at = list(gene = 1)), "does not use `at`")
  fit <- marked_fit()
  withr::local_options(cvxcoclust.max_cells = 100)
  expect_error(marker_tiles(fit, mode = 2), "Lower `n`")
})
