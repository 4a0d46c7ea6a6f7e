skip_if_not_installed("ggplot2")

test_that("leaves are labelled and coloured by cluster, and mixed branches are grey", {
  fit <- gene_fit()
  plot <- ggplot2::autoplot(fit, "tree", mode = "gene")
  expect_identical(axis_labels(plot, "y"), c("a", "c", "b", "d"))
  segments <- drawn(plot, "GeomSegment")[[1]]
  leaves <- segments[segments$x == min(segments$x), ]
  expect_identical(leaves$colour[order(-leaves$y)], group_colours(2)[c(1, 1, 2, 2)])
  root <- segments[segments$x == max(segments$x), ]
  expect_equal(10^root$x, rep(max(fit$trees$gene$height), 2))
  expect_identical(root$colour, rep("grey55", 2))
})
