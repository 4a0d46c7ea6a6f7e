test_that("the modes with the most clusters are shown, and the largest panels kept", {
  layout <- grid_layout(noise_fit(c(15, 16, 16), c(14, 16, 15)), NULL, NULL, most_panels = 1)
  expect_identical(layout$shown, 2:3)
  expect_equal(c(layout$panels, layout$total), c(1, 14))
})

test_that("bad choices of modes and slices are explained", {
  fit <- gene_fit()
  expect_error(grid_layout(fit, "gene", NULL), "two modes")
  expect_error(grid_layout(fit, 1:2, list(gene = 1)), "leave free")
  expect_error(grid_layout(fit, NULL, list(gene = 1, day = 1)), "leave free")
  expect_error(grid_layout(fit, NULL, "d1"), "named list")
  expect_error(grid_layout(fit, NULL, list(day = "d9")), "`day`.*\"d9\".*\"d1\", \"d2\"")
})

test_that("pooling gives the means of the observed cells", {
  x <- gene_fit()$x
  groups <- list(c(2, 1, 2, NA), c(1, 1, 2), c(1, NA, 1))
  cells <- lapply(1:3, function(d) groups[[d]][slice.index(x, d)])
  expect_equal(pool_slices(x, groups), unname(tapply(x, cells, mean, na.rm = TRUE)))
})
