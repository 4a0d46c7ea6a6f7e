test_that("pooling gives the means of the cells, also over groups that cross clusters", {
  fit <- gene_fit()
  groups <- list(c(2, 2, 5, NA), c(1, 2, 2), c(1, NA, 1))
  cells <- lapply(1:3, function(d) groups[[d]][slice.index(fit$x, d)])
  arrays <- list(observed = fit$x, fitted = fitted(fit), residual = residuals(fit))
  for (values in names(arrays)) {
    expected <- unname(tapply(arrays[[values]], cells, mean, na.rm = TRUE))
    expect_equal(pool_slices(fit, groups, values), expected)
  }
})
