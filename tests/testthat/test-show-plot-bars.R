skip_if_not_installed("ggplot2")

# The text and the fills of everything that a plot draws.
painted <- function(plot) {
  withr::local_pdf(NULL)
  collect <- function(grob) {
    own <- c(if (is.character(grob$label)) grob$label, if (is.character(grob$gp$fill)) grob$gp$fill)
    c(own, unlist(lapply(c(grob$grobs, grob$children), collect), use.names = FALSE))
  }
  sub("^(#.{6})FF$", "\\1", collect(ggplot2::ggplotGrob(plot)))
}

test_that("bars follow the slices as drawn, each with its own scale and legend", {
  known <- data.frame(kind = c("up", "down", "up", NA), dose = c(100, 200, 300, 400))
  plot <- ggplot2::autoplot(gene_fit(), at = list(day = 1), annotation = list(gene = known))
  bars <- drawn(plot, "GeomBand")
  expect_identical(bars[[1]]$bar1, c(group_colours(2)[2:1], missing_colour))
  expect_equal(abs(bars[[1]]$ymax), c(2.5, 3.5, 4.5))
  expect_equal(rank(-colSums(grDevices::col2rgb(bars[[2]]$bar2))), c(1, 3, 2, 4))
  expected <- c("kind", "up", "down", "dose", "200", "observed", group_colours(2), bars[[2]]$bar2)
  expect_equal(setdiff(expected, painted(plot)), character())
})

test_that("a bar can be retitled and recoloured", {
  plot <- ggplot2::autoplot(gene_fit(), annotation = list(tissue = c("u", "u", "v")))
  colours <- c(u = "#112233", v = "#445566")
  plot <- suppressMessages(plot + ggplot2::scale_fill_manual(aesthetics = "bar1", values = colours))
  expect_true(all(c("Organ", colours) %in% painted(plot + ggplot2::labs(bar1 = "Organ"))))
})

test_that("bars with nothing known or nothing to tell apart still draw", {
  known <- data.frame(none = NA, unknown = NA_real_, same = c(1, 1, 1, 1))
  expect_silent(painted(ggplot2::autoplot(gene_fit(), annotation = list(gene = known))))
})

test_that("the caption tells of a bar or a legend that is left out", {
  known <- list(mode1 = paste0("id", 1:30), mode3 = 1:2)
  plot <- ggplot2::autoplot(noise_fit(c(30, 2, 2), c(2, 2, 2)), modes = 1:2, annotation = known)
  text <- gsub("\n", " ", painted(plot))
  expect_match(text, "mode1 has too many groups.*mode3 is not shown", all = FALSE)
  expect_false("id1" %in% text)
})

test_that("an ordered factor runs from pale to dark", {
  stage <- ordered(c("late", "early", "mid", "end"), c("early", "mid", "late", "end"))
  plot <- ggplot2::autoplot(gene_fit(), at = list(day = 1), annotation = list(gene = stage))
  darkness <- -colSums(grDevices::col2rgb(drawn(plot, "GeomBand")[[1]]$bar1))
  expect_equal(rank(darkness), as.integer(stage)[coco_order(gene_fit())$gene], ignore_attr = TRUE)
})

test_that("the legend of dates names the first and the last", {
  bars <- list(new_variable(as.Date("2024-03-01") + c(9, 0, NA, 40), "visit", 1L))
  scale <- style_bars(bars, plan_legends(bars))[[1]]$scale
  scale$train(bars[[1]]$values)
  expect_identical(scale$get_labels(), c("2024-03-01", "2024-04-10"))
})
