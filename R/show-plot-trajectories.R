# The means of the clusters over time: a line per cluster, and a panel per module.

plot_trajectories <- function(fit, mode = NULL, along = NULL, at = NULL, background = TRUE) {
  modes <- trajectory_modes(fit, mode, along, at)
  layout <- grid_layout(fit, modes, at, background = background)
  times <- rising_slices(fit, modes[2], layout$index[[modes[2]]])
  shown <- list(layout$groups[[modes[1]]], match(seq_len(dim(fit$x)[modes[2]]), times))
  points <- tile_table(pool_slices(fit, tile_groups(layout, shown), "observed"), layout)

  clusters <- sort(unique(shown[[1]][layout$index[[modes[1]]]]))
  key <- means_axis(modes[1], clusters, Inf, fit)
  labels <- slice_labels(fit, modes[2])[times]
  points$row_cluster <- clusters[points$row]
  points$column_slice <- labels[points$column]
  points$colour <- factor(points$row, seq_along(clusters), make.unique(key$labels, " "))
  room <- label_room(layout)[2]
  breaks <- seq(1, length(times), by = ceiling(2 * length(times) / room))
  is_upright <- length(breaks) * max(nchar(labels[breaks], "width")) > room
  notes <- c(
    "Each point is the mean of its observed cells.", background_notes(fit, layout),
    scale_note(fit), colour_note(length(clusters))
  )
  ggplot2::ggplot(points, ggplot2::aes(.data$column, .data$value, colour = .data$colour)) +
    (if (length(times) > 1) ggplot2::geom_line(na.rm = TRUE)) +
    ggplot2::geom_point(size = min(room / length(times), 1.3), na.rm = TRUE) +
    ggplot2::scale_x_continuous(
      name_modes(fit, modes[2]),
      breaks = breaks, labels = shorten(labels[breaks], 24)
    ) +
    ggplot2::labs(y = "mean") +
    cluster_colours(key$name, length(clusters)) +
    panel_facets(layout, "fixed") +
    layout_titles(fit, layout, notes) +
    plot_theme() +
    grid_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = 8),
      axis.text.x = if (is_upright) ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}

# The mode whose clusters are the lines, and the one that they run along.
trajectory_modes <- function(fit, mode, along, at) {
  if (!is.null(mode)) mode <- match_one_mode(mode, fit)
  modes <- seq_along(fit$clusters)
  is_fixed <- names(fit$clusters) %in% names(at)[lengths(at) == 1] | dim(fit$x) == 1
  if (is.null(along)) {
    has_times <- vapply(modes, function(d) {
      !is.null(names(fit$clusters[[d]])) && is_in_order(fit, d)
    }, NA)
    along <- setdiff(order(is_fixed, !modes %in% fit$ordered, !has_times, dim(fit$x)), mode)[1]
  }
  along <- match_one_mode(along, fit, "along")
  if (is.null(mode)) {
    divided <- vapply(modes, is_divided, NA, fit = fit)
    mode <- setdiff(order(is_fixed, !divided, !fit$lead), along)[1]
  }
  if (mode == along) {
    abort(
      "{.arg mode} and {.arg along} both pick {quote_text(names(fit$clusters)[mode])}.",
      "Give {.arg mode} the mode whose clusters are the lines, and {.arg along} the time."
    )
  }
  c(mode, along)
}

# The `slices` by rising name if all their names are numbers, and otherwise as they are.
rising_slices <- function(fit, mode, slices) {
  numbers <- suppressWarnings(as.numeric(slice_labels(fit, mode)[slices]))
  if (anyNA(numbers)) slices else slices[order(numbers)]
}
