skip_if_not_installed("ggplot2")

test_that("the path shows every count, gamma = 0 included, and the selection", {
  plot <- ggplot2::autoplot(gene_fit(partition = "refined"), "path")
  points <- drawn(plot, "GeomPoint")
  expect_equal(10^points[[1]]$y, c(4, 4, 2, 1, 3, 3, 2, 1, 3, 3, 2, 1))
  expect_equal(10^points[[2]]$y, c(2, 2, 2))
  expect_identical(axis_labels(plot, "x")[1], "0")
  expect_equal(10^drawn(plot, "GeomVline")[[1]]$xintercept, 10)
})

test_that("the criterion is measured from its minimum", {
  fit <- gene_fit()
  expect_equal(ggplot2::autoplot(fit, "criterion")$data$excess, c(50, 0, 1000))
  fit$criterion <- "holdout"
  fit$path$holdout <- c(4, 3, 2, 8)
  expect_equal(ggplot2::autoplot(fit, "criterion")$data$excess, c(100, 50, 0, 300))
})
