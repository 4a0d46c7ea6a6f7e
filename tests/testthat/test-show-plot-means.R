skip_if_not_installed("ggplot2")

test_that("each co-cluster has a tile with its mean", {
  fit <- gene_fit()
  plot <- ggplot2::autoplot(fit, "means")
  expect_equal(plot$data$value, c(fit$means))
  expect_equal(as.numeric(drawn(plot, "GeomText")[[1]]$label), round(c(fit$means)))
  expect_identical(axis_labels(plot, "x"), c("#1: lung, skin", "#2: gut"))
})

test_that("a fixed slice stands for its cluster", {
  fit <- gene_fit()
  expect_equal(ggplot2::autoplot(fit, "means", at = c(gene = 3))$data$value, c(fit$means[1, , ]))
})

test_that("several slices stand for their clusters", {
  fit <- noise_fit(c(6, 4, 6), c(3, 2, 3))
  at <- list(mode1 = c(3, 6), mode3 = 2:3)
  tiles <- ggplot2::autoplot(fit, "means", modes = 1:2, at = at)$data
  expect_equal(tiles$value, c(fit$means[3, , 2:3]))
  expect_identical(levels(tiles$panel), c("mode3 #2: 2, 5", "mode3 #3: 3, 6"))
})
