# What the heatmap and the plot of means share: a grid of tiles and its axes.

# The labels that fit along one side of a plot.
most_labels <- 60

# `axes` has, for the rows and the columns: `name`, `breaks`, `labels`, and the lines of text that a
# `margin` takes along it. `legend_width` is in points.
plot_tiles <- function(tiles, axes, style, fit, layout, notes = NULL, legend_width = 0,
                       cells = tile_layer(tiles)) {
  text <- axis_text(axes, layout, legend_width)
  ggplot2::ggplot(tiles, ggplot2::aes(.data$column, .data$row)) +
    cells +
    style$scale +
    tile_scale(ggplot2::scale_y_reverse, axes[[1]]) +
    tile_scale(ggplot2::scale_x_continuous, axes[[2]]) +
    panel_facets(layout) +
    ggplot2::coord_cartesian(clip = "off", default = TRUE) +
    layout_titles(fit, layout, notes) +
    plot_theme() +
    grid_theme() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(size = text$size[1]),
      axis.text.x = ggplot2::element_text(size = text$size[2]),
      axis.text.x.bottom = if (text$upright) {
        ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
      }
    )
}

# A tile fades as its `weight` falls below the typical one, in step with its standard error.
tile_layer <- function(tiles) {
  if (is.null(tiles$weight)) {
    return(ggplot2::geom_raster(ggplot2::aes(fill = .data$value)))
  }
  typical <- typical_weight(tiles)
  opacity <- function(weight) ifelse(weight > 0, pmin(pmax(sqrt(weight / typical), 0.1), 1), 1)
  list(
    ggplot2::geom_raster(ggplot2::aes(fill = .data$value, alpha = opacity(.data$weight))),
    ggplot2::scale_alpha_identity()
  )
}

typical_weight <- function(tiles) stats::median(tiles$weight[tiles$weight > 0])

# Faint tiles have the wildest values, and do not set the colours.
tile_style <- function(tiles, centred) {
  if (is.null(tiles$weight)) {
    return(fill_style(tiles$value, centred))
  }
  fill_style(tiles$value, centred, firm = tiles$weight >= typical_weight(tiles))
}

grid_theme <- function() {
  ggplot2::theme(
    panel.border = ggplot2::element_rect(fill = NA, colour = "grey30", linewidth = 0.3),
    strip.text = ggplot2::element_text(size = 8, hjust = 0, vjust = 1),
    strip.text.x = ggplot2::element_text(margin = ggplot2::margin(3, 0, 3, 0)),
    strip.text.y = ggplot2::element_text(hjust = 0.5, margin = ggplot2::margin(0, 0, 0, 3)),
    legend.key.size = ggplot2::unit(13, "pt"),
    legend.title = ggplot2::element_text(size = 9.5),
    legend.text = ggplot2::element_text(size = 8),
    legend.margin = ggplot2::margin(2, 2, 2, 0)
  )
}

layout_titles <- function(fit, layout, notes) {
  ggplot2::labs(
    subtitle = picked_text(fit, layout),
    caption = caption(
      if (layout$total > length(layout$kept)) {
        sprintf("The %d largest of %s panels.", length(layout$kept), format_count(layout$total))
      },
      notes
    )
  )
}

# Free scales let the outer panels of a grid be larger, to hold a margin.
panel_facets <- function(layout, scales = "free") {
  if (layout$wrapped) {
    ggplot2::facet_wrap("panel", ncol = layout$columns)
  } else if (length(layout$across) > 0) {
    facets <- if (layout$crossed) side ~ top else . ~ panel
    ggplot2::facet_grid(facets, scales = scales, space = scales)
  }
}

# The labels that fit beside and below one panel.
label_room <- function(layout) {
  most_labels / c(ceiling(length(layout$kept) / layout$columns), layout$columns)
}

# Font sizes for the two axes, and whether the column labels must stand upright. Lengths are in
# points, for a figure of about 7 by 6 inches in which a character is 4.5 points wide.
axis_text <- function(axes, layout, legend_width = 0) {
  count <- vapply(axes, function(axis) max(length(axis$labels), 1), numeric(1))
  margin <- vapply(axes, `[[`, numeric(1), "margin")
  longest <- vapply(axes, function(axis) 4.5 * max(nchar(axis$labels, "width"), 0), numeric(1))
  room <- label_room(layout)
  lines <- most_labels * (1 + margin / if (layout$wrapped) room else most_labels)
  share <- room / lines / count
  width <- (min(390, 440 - legend_width) - longest[1]) * share[2]
  upright <- longest[2] + 4 > width
  height <- (360 - upright * longest[2]) * share[1]
  list(size = pmin(pmax(1.05 * c(height, width), 4), 8.5), upright = upright)
}

tile_scale <- function(scale, axis) {
  labelled <- length(axis$breaks) > 0
  scale(
    name = axis$name, breaks = if (labelled) axis$breaks, labels = if (labelled) axis$labels,
    expand = c(0, 0)
  )
}

# Which of `positions` to label, most important first, so that labels stay `gap` apart.
spaced_labels <- function(positions, gap, importance = rep(1, length(positions))) {
  kept <- integer()
  for (i in order(-importance)) {
    if (all(abs(positions[kept] - positions[i]) >= gap)) kept <- c(kept, i)
  }
  sort(kept)
}

# The slices that `at` picked: by name if they are few and no axis shows them.
picked_text <- function(fit, layout) {
  parts <- vapply(layout$picked, function(mode) {
    labels <- slice_labels(fit, mode)
    kept <- layout$index[[mode]]
    named <- if (!mode %in% layout$shown) list_within(shorten(labels[kept], 40), 40, 1)
    c(named, paste(format_count(length(kept)), "of", count_of(length(labels), "slice")))[1]
  }, "")
  separator <- if (length(layout$picked) > length(layout$fixed)) "; " else ", "
  names <- names(fit$clusters)[layout$picked]
  if (length(parts) > 0) paste0(names, ": ", parts, collapse = separator)
}
