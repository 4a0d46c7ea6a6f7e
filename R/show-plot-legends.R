# Fitting the legends of a heatmap's annotation bars beside it. Lengths are in points.

# A legend of more groups than this would crowd out the picture.
most_keys <- 24

# What a figure of 7 by 6 inches has for them, beside its caption and the colour bar of the cells.
legend_room <- c(height = 315, width = 125)

# The size of a `key` and of the `text`, the legends' `width`, and per bar the `columns` of its
# legend, or 0 for none. As the legends grow they get smaller keys, then more columns, then smaller
# text, and at last the tallest are left out.
plan_legends <- function(bars) {
  keys <- vapply(bars, function(bar) nlevels(bar$values) + anyNA(bar$values), 1)
  graded <- vapply(bars, function(bar) is.numeric(bar$values), NA)
  shown <- vapply(bars, function(bar) nlevels(bar$values) <= most_keys, NA)
  longest <- vapply(bars, function(bar) max(nchar(shorten(levels(bar$values), 24), "width"), 2), 1)
  sizes <- list(
    c(key = 13, text = 8, width = 0), c(9, 8, 0), c(9, 8, 1), c(8, 7, 1), c(7, 6, 1.2), c(6, 5, 1.2)
  )
  for (size in sizes) {
    each <- size[1] + size[2] * (0.6 * longest + 1)
    fitting <- (size[3] * legend_room[["width"]]) %/% each
    columns <- pmax(pmin(fitting, keys) * !graded, 1 + (keys > most_keys / 2 & longest <= 12))
    heights <- shown * (3 * size[2] + size[1] * ifelse(graded, 3.5, ceiling(keys / columns)))
    if (sum(heights) <= legend_room[["height"]]) break
  }
  shortest <- order(heights)
  shown[shortest[cumsum(heights[shortest]) > legend_room[["height"]]]] <- FALSE
  columns <- shown * columns
  list(key = size[[1]], text = size[[2]], columns = columns, width = max(columns * each, 0))
}

# The legends hang from the top, where they have the most room.
legend_theme <- function(legends) {
  ggplot2::theme(
    legend.key.size = ggplot2::unit(legends$key, "pt"),
    legend.text = ggplot2::element_text(size = legends$text),
    legend.title = ggplot2::element_text(size = 1.19 * legends$text),
    legend.spacing.y = ggplot2::unit(legends$text / 2, "pt"),
    legend.justification = if (length(legends$columns) > 0) "top" else "center"
  )
}
