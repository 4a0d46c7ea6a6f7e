skip_if_not_installed("ggplot2")

types <- c("heatmap", "means", "path", "criterion", "tree", "trajectories")

test_that("every type draws silently for a real fit and for awkward ones", {
  withr::local_pdf(NULL)
  fits <- list(
    coco(iris3), coco(matrix(1, 3, 2), gamma = 0), gene_fit(unit = 1e200),
    coco(nyc_departures * 1e-200), noise_fit(c(70, 1, 3, 4, 2), c(65, 1, 3, 4, 2))
  )
  for (fit in fits) {
    for (type in types) expect_s3_class(expect_silent(plot(fit, type)), "ggplot")
    expect_s3_class(expect_silent(plot(fit, "means", mode = 1)), "ggplot")
  }
})

test_that("an argument that the type does not use is refused", {
  expect_error(plot(gene_fit(), "pie"), "`type` must be one of")
  expect_error(plot(gene_fit(), "path", values = "fitted"), "does not use `values`")
  expect_error(plot(gene_fit(), mode = 1), "It takes `modes`")
  expect_error(plot(gene_fit(), main = "Title"), "main")
})
