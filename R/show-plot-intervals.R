# The block means as points, with their confidence intervals.

# The slices of `mode` are the units. The first mode shown makes the rows, the second the colours.
plot_intervals <- function(fit, modes, at, mode, background) {
  layout <- grid_layout(fit, modes, at, mode, of_blocks = TRUE, background = background)
  if (is.null(modes)) layout$shown <- layout$shown[order(layout$shown == mode)]
  index <- drawn_clusters(fit, layout)
  points <- tile_table(expand_blocks(fit$means, index), layout)
  limits <- suppressMessages(mean_intervals(fit, mode, 0.95))
  points[names(limits)] <- lapply(limits, function(limit) {
    tile_table(expand_blocks(limit, index), layout)$value
  })
  counts <- lengths(index[layout$shown])
  room <- label_room(layout)[1]
  axes <- Map(means_axis, layout$shown, index[layout$shown], c(room, Inf), list(fit))
  points$y <- points$row + 0.8 * ((points$column - 0.5) / counts[2] - 0.5)
  points$colour <- factor(points$column, seq_len(counts[2]), make.unique(axes[[2]]$labels, " "))
  notes <- c(
    sprintf("95%% intervals, with the slices of %s as independent units.", name_modes(fit, mode)),
    if (anyNA(points$conf.low[!is.na(points$value)])) {
      "Open points have none: their cluster overlaps another, or has too few slices."
    },
    if (anyNA(points$value)) "Co-clusters with no observed cell are left out.",
    scale_note(fit), colour_note(counts[2])
  )
  ggplot2::ggplot(points, ggplot2::aes(.data$value, .data$y, colour = .data$colour)) +
    interval_layers(points, counts, room) +
    ggplot2::scale_y_reverse(
      name = axes[[1]]$name, breaks = axes[[1]]$breaks, labels = axes[[1]]$labels,
      limits = c(counts[1], 0) + 0.5, expand = c(0, 0)
    ) +
    ggplot2::scale_x_continuous(name = "mean", n.breaks = if (layout$columns > 2) 4 else 5) +
    cluster_colours(axes[[2]]$name, counts[2]) +
    panel_facets(layout, "fixed") +
    layout_titles(fit, layout, notes) +
    plot_theme() +
    grid_theme() +
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(), axis.text = ggplot2::element_text(size = 8)
    )
}

# `counts` are those of the rows and the colours, and `room` the lines of text beside a panel.
interval_layers <- function(points, counts, room) {
  size <- min(max(1.5 * room / prod(counts), 0.4), 1.5)
  list(
    if (counts[1] <= room) {
      ggplot2::geom_hline(yintercept = seq_len(counts[1]) - 0.5, colour = "grey80", linewidth = 0.2)
    },
    ggplot2::geom_errorbar(
      ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high),
      width = min(0.5 / counts[2], counts[1] / room), linewidth = size / 3, orientation = "y",
      na.rm = TRUE
    ),
    ggplot2::geom_point(size = size, shape = ifelse(is.na(points$conf.low), 1, 16), na.rm = TRUE)
  )
}
