test_that("each table has a panel, in units of its own spread", {
  skip_if_not_installed("ggplot2")
  mice <- mouse_tables()
  mice$weight <- cbind(grams = rowSums(mice$fats))
  for (mode in 1:2) {
    fit <- coco(coco_bind(if (mode == 1) mice else lapply(mice, t), mode))
    known <- stats::setNames(list(gl(4, 1, 48)), names(fit$clusters)[mode])
    plot <- ggplot2::autoplot(fit, annotation = known)
    expect_no_warning(built <- ggplot2::ggplot_build(plot))
    expect_equal(as.character(built$layout$layout$side), names(mice))
    tiles <- plot$data
    expect_lt(max(abs(tapply(tiles$value, tiles$panel, sd) - 1)), 0.02)
    fats <- tiles[tiles$panel == "fats", ]
    cells <- scale(mice$fats, scale = FALSE)[cbind(fats$column_slice, fats$row_slice)]
    expect_equal(cor(fats$value, cells), 1)
  }
  part <- ggplot2::autoplot(fit, at = list(variable = c("f1", "f2")), values = "residual")
  expect_equal(levels(part$data$panel), "fats")
  expect_equal(nlevels(ggplot2::autoplot(fit, modes = 1:2)$data$panel), 1)
})
