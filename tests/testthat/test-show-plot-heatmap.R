skip_if_not_installed("ggplot2")

test_that("cells are reordered by cluster, labelled and bordered", {
  fit <- gene_fit()
  plot <- ggplot2::autoplot(fit, modes = c("gene", "tissue"), at = list(day = "d3"))
  expect_equal(plot$data$value, c(fit$x[c("a", "c", "b", "d"), , "d3"]))
  expect_identical(axis_labels(plot, "y"), c("a", "c", "b", "d"))
  expect_identical(plot$data$row_slice, rep(c("a", "c", "b", "d"), 3))
  expect_identical(plot$data$column_cluster, rep(c(1L, 1L, 2L), each = 4))
  for (colour in c("black", "white")) {
    borders <- drawn_segments(plot, colour)[[1]]
    expect_equal(abs(c(borders$y[1], borders$yend[1], borders$x[2], borders$xend[2])), rep(2.5, 4))
  }
})

test_that("panels average the other mode's clusters", {
  fit <- gene_fit()
  tiles <- ggplot2::autoplot(fit, modes = 2:1)$data
  expect_identical(levels(tiles$panel), c("day #1: d1", "day #2: d2, d3"))
  expected <- t(fit$x[c(1, 3, 2, 4), , 2] + fit$x[c(1, 3, 2, 4), , 3]) / 2
  expect_equal(tiles$value[tiles$panel == "day #2: d2, d3"], c(expected))
})

test_that("two further modes make a table of panels", {
  fit <- noise_fit(c(4, 4, 2, 3), c(4, 4, 2, 3))
  tiles <- ggplot2::autoplot(fit)$data
  panel <- tiles$top == "mode4 #3\n3" & tiles$side == "mode3 #1\n1"
  expect_equal(tiles$value[panel], c(fit$x[coco_order(fit)[[1]], coco_order(fit)[[2]], 1, 3]))
})

test_that("fitted values and residuals add up, and a missing cell is grey", {
  plots <- lapply(c("observed", "fitted", "residual"), function(values) {
    ggplot2::autoplot(gene_fit(), values = values)
  })
  expect_equal(plots[[1]]$data$value, plots[[2]]$data$value + plots[[3]]$data$value)
  expect_identical(which(drawn(plots[[1]], "GeomRaster")[[1]]$fill == "grey65"), 1L)
})

test_that("a long mode is named on request, and a short one unless refused", {
  fit <- noise_fit(c(200, 2), c(3, 1))
  expect_length(axis_labels(ggplot2::autoplot(fit), "y"), 0)
  expect_identical(axis_labels(ggplot2::autoplot(fit), "x"), c("1", "2"))
  plot <- ggplot2::autoplot(fit, labels = "mode1")
  expect_identical(axis_labels(plot, "y"), as.character(coco_order(fit)$mode1))
  expect_length(axis_labels(plot, "x"), 0)
})

test_that("a long mode in its own order has a few names", {
  fit <- known_fit(matrix(1:400, 200), list(rep(1:2, each = 100), 1:2))
  expect_identical(axis_labels(ggplot2::autoplot(fit), "y"), as.character(seq(1, 200, 5)))
})

test_that("a huge matrix is averaged, and its tiles then name no slice", {
  expect_equal(raster_shape(c(2000, 8), 5e5), c(2000, 8))
  expect_equal(raster_shape(c(1e5, 10), 5e5), c(5e4, 10))
  expect_equal(raster_shape(c(2000, 2000), 1e4), c(100, 100))
  fit <- noise_fit(c(4, 10), c(2, 10))
  fit$x <- matrix(as.double(1:1e6), 1e5)
  fit$clusters <- list(long = rep(1:2, each = 5e4), short = 1:10)
  fit$stages$modes$trees <- NULL
  tiles <- ggplot2::autoplot(fit)$data
  expect_equal(tiles$value, seq(1.5, 1e6, 2))
  expect_true(all(is.na(tiles$row_slice)))
  expect_identical(tiles$row_cluster[c(25000, 25001)], 1:2)
})

test_that("the largest panels of two modes hold the right cells, in the heatmap and the means", {
  x <- array(sin(1:378), c(3, 3, 7, 6))
  fit <- known_fit(x, list(1:3, 1:3, c(1, 2, 3, 3, 4, 5, 5), c(1, 2, 3, 3, 4, 4)))
  for (type in c("heatmap", "means")) {
    tiles <- ggplot2::autoplot(fit, type, modes = 1:2)$data
    expect_equal(nlevels(tiles$panel), 12)
    panel <- tiles$panel == "mode3 #5: 6, 7\nmode4 #3: 3, 4"
    expect_equal(tiles$value[panel], c(rowMeans(x[, , 6:7, 3:4], dims = 2)))
  }
})

test_that("saved fits draw with everything, and the plot takes labels and themes", {
  withr::local_pdf(NULL)
  known <- list(gene = data.frame(half = rep(c("u", "v"), 6), dose = 1:12), region = 8:1)
  for (fit in format_1_fits()) {
    plot <- ggplot2::autoplot(fit, annotation = known, trees = TRUE, labels = TRUE)
    expect_identical(unique(plot$data$row_slice), names(coco_order(fit)$gene))
  }
  expect_silent(print(plot + ggplot2::labs(title = "Genes", bar1 = "Half") + ggplot2::theme_bw()))
})

test_that("several slices of a shown mode are drawn alone, with their clusters, bars and tree", {
  fit <- gene_fit()
  at <- list(gene = c("d", "a", "b", "a"), day = "d2")
  plot <- ggplot2::autoplot(fit, at = at, annotation = list(gene = 11:14), trees = "gene")
  expect_equal(plot$data$value, c(fit$x[c("a", "b", "d"), , "d2"]))
  expect_identical(axis_labels(plot, "y"), c("a", "b", "d"))
  expect_identical(plot$data$row_cluster, rep(c(1L, 2L, 2L), 3))
  expect_equal(drawn(plot, "GeomBand")[[1]]$ymin, -(1:3 - 0.5))
  expect_equal(range(drawn_segments(plot, "grey15")[[1]]$y), c(-3, -1))
  expect_identical(plot$labels$subtitle, "gene: 3 of 4 slices; day: d2")
})

test_that("panels average only the picked slices, in any form of array", {
  x <- array(sin(1:120), c(4, 5, 6), list(u = NULL, v = NULL, month = month.abb[1:6]))
  fit <- known_fit(x, list(1:4, 1:5, rep(1:3, each = 2)))
  for (form in list(x, as_lazy(x))) {
    fit$x <- form
    tiles <- ggplot2::autoplot(fit, modes = 1:2, at = list(month = c(6, 3, 5), v = 2:3))$data
    expect_identical(levels(tiles$panel), c("month #2: Mar", "month #3: May, Jun"))
    expect_equal(tiles$value, c(x[, 2:3, 3], (x[, 2:3, 5] + x[, 2:3, 6]) / 2))
  }
})

test_that("a mode of one cluster is drawn slice by slice, with its fitted values", {
  fit <- noise_fit(c(4, 3, 3), c(2, 3, 1))
  index <- replace(coco_order(fit), 3, list(1:3))
  expect_equal(ggplot2::autoplot(fit)$data$value, c(expand_blocks(fit$x, index)))
  tiles <- ggplot2::autoplot(fit, values = "fitted")$data
  expect_equal(tiles$value, c(expand_blocks(fitted(fit), index)))
})

test_that("the caption claims only the sequence that is drawn", {
  caption_of <- function(clusters, finer = clusters) {
    fit <- known_fit(matrix(sin(1:12), dimnames = list(month = month.abb, NULL)), list(clusters, 1))
    fit$finer$month[] <- as.integer(finer)
    paste(gsub("\n", " ", ggplot2::autoplot(fit)$labels$caption), "")
  }
  halves <- rep(1:2, each = 6)
  expect_match(caption_of(halves, rep(1:6, each = 2)), "keeps its slices in sequence")
  expect_match(caption_of(rep(c(1, 2, 1), each = 4)), "only within each cluster")
  expect_no_match(caption_of(halves, c(rep(1:2, 3), rep(3, 6))), "sequence")
})
