skip_if_not_installed("ggplot2")

test_that("each mean is drawn with the t-interval of its slices, coloured by their cluster", {
  fit <- clear_fit(c(9, 4), c(3, 2))
  plot <- ggplot2::autoplot(fit, "means", mode = 1)
  expect_identical(axis_labels(plot, "y"), c("#1: 1, 3", "#2: 2, 4"))
  bars <- drawn(plot, "GeomErrorbar")[[1]]
  chosen <- plot$data$row == 2 & plot$data$colour == "#3: 3, 6, 9"
  test <- t.test(rowMeans(fit$x[c(3, 6, 9), c(2, 4)]))
  expect_equal(c(bars$xmin[chosen], bars$xmax[chosen]), c(test$conf.int))
  expect_equal(drawn(plot, "GeomPoint")[[1]]$x[chosen], unname(test$estimate))
})

test_that("the means of clusters that overlap are open points", {
  plot <- ggplot2::autoplot(coco(iris[1:4], k = 3, modes = 1), "means", mode = 1)
  is_filled <- drawn(plot, "GeomPoint")[[1]]$shape == 16
  expect_identical(is_filled, startsWith(paste(plot$data$colour), "#1"))
  expect_match(plot$labels$caption, "overlaps")
})

test_that("panels and picked slices keep each interval with its mean", {
  fit <- gene_fit()
  fit <- known_fit(sin(fit$x) + 100 * (slice.index(fit$x, 2) == 3), fit$clusters)
  table <- confint(fit, mode = "tissue")
  for (at in list(NULL, list(tissue = "gut"), list(gene = c("a", "c")))) {
    plot <- ggplot2::autoplot(fit, "means", mode = "tissue", modes = c(3, 1), at = at)
    rows <- match(plot$data$value, table$mean)
    expect_equal(plot$data$conf.low, table$conf.low[rows])
    expect_identical(drawn(plot, "GeomPoint")[[1]]$shape == 1, table$tissue[rows] == 2)
  }
})

test_that("saved fits draw their intervals", {
  for (fit in fixture_fits()) {
    bars <- drawn(ggplot2::autoplot(fit, "means", mode = "gene"), "GeomErrorbar")[[1]]
    expect_equal(sort(bars$xmax), sort(confint(fit, mode = "gene")$conf.high))
  }
})
