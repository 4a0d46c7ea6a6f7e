skip_if_not_installed("ggplot2")

annotated <- function(groups) {
  known <- lapply(groups, function(n) if (n == 0) 1:24 else paste("group", rep_len(1:n, 24)))
  names(known) <- paste0("fact", seq_along(groups))
  ggplot2::autoplot(noise_fit(c(6, 24), c(2, 2)), annotation = list(mode2 = list2DF(known)))
}

legend_box <- function(plot) {
  page <- ggplot2::ggplotGrob(plot)
  Find(function(grob) inherits(grob, "gtable"), page$grobs[grep("guide-box", page$layout$name)])
}

test_that("legends fit six inches, and are left out only as a last resort", {
  withr::local_pdf(NULL)
  for (groups in list(24, c(0, 0, 0, 0, 0), c(20, 12, 9, 6, 3, 2, 0, 0))) {
    plot <- annotated(groups)
    box <- legend_box(plot)
    expect_equal(sum(box$layout$name == "guides"), length(groups) + 1)
    expect_lt(grid::convertHeight(sum(box$heights), "in", TRUE), 6)
    expect_lt(grid::convertWidth(sum(box$widths), "in", TRUE), 2.5)
  }
  crowded <- annotated(c(rep(4, 14), 24))
  expect_lt(grid::convertHeight(sum(legend_box(crowded)$heights), "in", TRUE), 6)
  expect_match(gsub("\n", " ", crowded$labels$caption), "No room is left for a legend of .*fact15")
})
