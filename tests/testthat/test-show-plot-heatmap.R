skip_if_not_installed("ggplot2")

test_that("cells are reordered by cluster, labelled and bordered", {
  fit <- gene_fit()
  plot <- ggplot2::autoplot(fit, modes = c("gene", "tissue"), at = list(day = "d3"))
  expect_equal(plot$data$value, c(fit$x[c("a", "c", "b", "d"), , "d3"]))
  expect_identical(axis_labels(plot, "y"), c("a", "c", "b", "d"))
  expect_equal(abs(drawn(plot, "GeomHline")[[1]]$yintercept), 2.5)
  expect_equal(drawn(plot, "GeomVline")[[1]]$xintercept, 2.5)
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
  expect_equal(tiles$value[panel], c(fit$x[slice_order(fit, 1), slice_order(fit, 2), 1, 3]))
})

test_that("fitted values and residuals add up, and a missing cell is grey", {
  plots <- lapply(c("observed", "fitted", "residual"), function(values) {
    ggplot2::autoplot(gene_fit(), values = values)
  })
  expect_equal(plots[[1]]$data$value, plots[[2]]$data$value + plots[[3]]$data$value)
  expect_identical(which(drawn(plots[[1]], "GeomRaster")[[1]]$fill == "grey65"), 1L)
})

test_that("a long mode is labelled by cluster, and a huge one is averaged", {
  plot <- ggplot2::autoplot(noise_fit(c(200, 2), c(3, 1)))
  expect_setequal(axis_labels(plot, "y"), c("#1", "#2", "#3"))
  expect_equal(raster_shape(c(2000, 8), 5e5), c(2000, 8))
  expect_equal(raster_shape(c(1e5, 10), 5e5), c(5e4, 10))
  expect_equal(raster_shape(c(2000, 2000), 1e4), c(100, 100))
})
