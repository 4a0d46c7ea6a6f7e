skip_if_not_installed("ggplot2")

test_that("the path shows every count, gamma = 0 included, and the selection", {
  fit <- gene_fit(gamma = c(0, 1, 10, 1000))
  plot <- ggplot2::autoplot(fit, "path")
  points <- drawn(plot, "GeomPoint")
  counts <- coco_path(fit)[c("k_gene", "k_tissue", "k_day")]
  expect_equal(10^points[[1]]$y, unlist(counts, use.names = FALSE))
  expect_equal(10^points[[2]]$y, c(2, 2, 2))
  expect_identical(axis_labels(plot, "x")[1], "0")
  expect_equal(10^drawn(plot, "GeomVline")[[1]]$xintercept, fit$gamma)
})

test_that("the criterion is measured from its minimum, the hold-out error in percent", {
  excess <- function(fit) ggplot2::autoplot(fit, "criterion")$data$excess
  fit <- coco(iris3, criterion = "ebic")
  score <- c(na.omit(coco_path(fit)$ebic))
  expect_equal(excess(fit), score - min(score))
  fit <- coco(iris3, criterion = "holdout")
  score <- c(na.omit(coco_path(fit)$holdout))
  expect_equal(excess(fit), 100 * (score / min(score) - 1))
})
