# The block means, one tile each.

plot_means <- function(fit, modes = NULL, at = NULL, mode = NULL, background = TRUE) {
  if (!is.null(mode)) {
    return(plot_intervals(fit, modes, at, match_one_mode(mode, fit), background))
  }
  layout <- grid_layout(fit, modes, at, of_blocks = TRUE, background = background)
  index <- drawn_clusters(fit, layout)
  tiles <- tile_table(expand_blocks(fit$means, index), layout)
  room <- label_room(layout)
  axes <- Map(means_axis, layout$shown, index[layout$shown], room, list(fit))
  style <- fill_style(tiles$value, clip = nrow(tiles) > 200)
  notes <- c(
    background_notes(fit, layout), if (anyNA(tiles$value)) "Grey co-clusters have no observed cell."
  )
  plot_tiles(tiles, axes, style, fit, layout, notes) +
    ggplot2::labs(fill = "mean") +
    mean_labels(tiles, style, room / lengths(index[layout$shown]))
}

# Per mode, the clusters whose means are drawn, in order.
drawn_clusters <- function(fit, layout) {
  lapply(seq_along(fit$clusters), function(mode) {
    clusters <- unname(fit$clusters[[mode]])
    if (mode %in% layout$shown) {
      unique(clusters[intersect(drawn_tree(fit, mode)$order, layout$index[[mode]])])
    } else if (mode %in% layout$across) {
      sort(unique(layout$panels[, layout$across == mode]))
    } else {
      clusters[layout$index[[mode]]]
    }
  })
}

means_axis <- function(mode, clusters, room, fit) {
  crowding <- length(clusters) / room
  sizes <- tabulate(fit$clusters[[mode]])[clusters]
  kept <- spaced_labels(seq_along(clusters), if (crowding > 1) 1.6 * crowding else 1, sizes)
  labels <- members_text(fit, mode, clusters[kept], 20)
  name <- shorten(names(fit$clusters)[mode], 40)
  if (mode %in% fit$modes) {
    name <- paste(name, "cluster")
    labels <- paste0("#", clusters[kept], ": ", labels)
  }
  list(name = name, breaks = kept, labels = labels, margin = 0)
}

# The means as text, if it fits. `space` is a tile's height and width, in lines of small text.
mean_labels <- function(tiles, style, space) {
  tiles <- tiles[!is.na(tiles$value), ]
  if (nrow(tiles) == 0 || space[1] < 2) {
    return(NULL)
  }
  digits <- min(max(1 - floor(log10(diff(style$limits) / 2)), 0), 15)
  tiles$label <- format(round(tiles$value, digits), trim = TRUE, digits = 15)
  if (max(nchar(tiles$label)) * 1.2 > space[2]) {
    return(NULL)
  }
  level <- (tiles$value - style$limits[1]) / diff(style$limits)
  dark <- if (style$centred) abs(level - 0.5) > 0.35 else level < 0.55
  ggplot2::geom_text(
    ggplot2::aes(label = .data$label),
    data = tiles, size = 2.8, colour = ifelse(dark %in% FALSE, "black", "white")
  )
}
