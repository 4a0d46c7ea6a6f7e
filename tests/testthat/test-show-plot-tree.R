skip_if_not_installed("ggplot2")

test_that("leaves are labelled and coloured by cluster, and mixed branches are grey", {
  tree <- hclust(dist(c(1, 5, 1.5, 6)))
  fit <- with_tree(gene_fit(), tree)
  plot <- ggplot2::autoplot(fit, "tree", mode = "gene")
  expect_identical(axis_labels(plot, "y"), c("a", "c", "b", "d"))
  segments <- drawn(plot, "GeomSegment")[[1]]
  leaves <- segments[segments$x == min(segments$x), ]
  expect_identical(leaves$colour[order(-leaves$y)], group_colours(2)[c(1, 1, 2, 2)])
  root <- segments[segments$x == max(segments$x), ]
  expect_equal(10^root$x, rep(max(tree$height), 2))
  expect_identical(root$colour, rep("grey55", 2))
})

test_that("clusters are numbered beside their leaves, and each has its own colour", {
  fit <- with_tree(noise_fit(c(72, 2), c(12, 1)), hclust(dist(rep(1:12, 6) + 1:72 / 1000)))
  plot <- ggplot2::autoplot(fit, "tree")
  numbers <- drawn(plot, "GeomText")[[1]]
  leaves <- as.hclust(fit)$order
  expect_identical(numbers$label, paste0("#", fit$clusters[[1]][leaves[round(-numbers$y)]]))
  expect_length(unique(numbers$label), 12)
  expect_length(unique(drawn(plot, "GeomRect")[[1]]$fill), 12)
  expect_length(axis_labels(plot, "y"), 0)
  expect_identical(axis_labels(ggplot2::autoplot(fit, "tree", labels = TRUE), "y"), paste(leaves))
})
