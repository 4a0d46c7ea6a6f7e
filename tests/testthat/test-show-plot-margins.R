skip_if_not_installed("ggplot2")

test_that("the trees drawn are those of the clusters, outside the cells", {
  fit <- noise_fit(c(9, 6), 3:2)
  expect_length(drawn_segments(ggplot2::autoplot(fit), "grey15"), 2)
  expect_length(drawn_segments(ggplot2::autoplot(fit, trees = FALSE), "grey15"), 0)
  branches <- drawn_segments(ggplot2::autoplot(fit, trees = 1), "grey15")[[1]]
  base <- min(branches$x)
  expect_gt(base, 6.5)
  expect_setequal(-branches$y[branches$x == base], 1:9)
  heights <- sort(unique(branches$xend)) - base
  expect_equal(heights / max(heights), as.hclust(fit, 1, "clusters")$height)
})

test_that("a mode that was not clustered has no tree and no numbers", {
  fit <- coco(iris[1:4], k = 3, modes = 1)
  plot <- ggplot2::autoplot(fit, trees = TRUE)
  expect_length(drawn_segments(plot, "grey15"), 1)
  numbers <- drawn(plot, "GeomText")[[1]]
  clusters <- fit$clusters[[1]][coco_order(fit)[[1]]]
  expect_identical(sort(numbers$label), c("#1", "#2", "#3"))
  expect_identical(numbers$label, paste0("#", clusters[-numbers$y]))
  expect_error(ggplot2::autoplot(fit, trees = 2), "not clustered")
})

test_that("margins go beside the outer panels, or beside each if the panels wrap", {
  panels <- function(shape) {
    fit <- noise_fit(shape, shape)
    plot <- ggplot2::autoplot(fit, modes = 1:2, annotation = list(mode1 = 1:3, mode2 = 1:3))
    lapply(drawn(plot, "GeomBand"), function(bar) sort(unique(as.integer(bar$PANEL))))
  }
  expect_identical(panels(c(3, 3, 3)), list(3L, 1:3))
  expect_identical(panels(c(3, 3, 3, 2)), list(c(3L, 6L), 1:3))
  expect_identical(panels(c(3, 3, 10)), list(1:10, 1:10))
})
