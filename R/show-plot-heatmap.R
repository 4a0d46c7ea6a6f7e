# The data, reordered by cluster.

plot_heatmap <- function(fit, modes = NULL, at = NULL, values = "observed") {
  values <- check_choice(values, c("observed", "fitted", "residual"))
  layout <- grid_layout(fit, modes, at)
  x <- switch(values,
    observed = fit$x,
    fitted = stats::fitted(fit),
    residual = stats::residuals(fit)
  )
  shape <- dim(x)[layout$shown]
  pixels <- raster_shape(shape, 5e5 / length(layout$kept))
  orders <- lapply(layout$shown, slice_order, fit = fit)

  groups <- fit$clusters
  groups[layout$shown] <- Map(function(o, n) ceiling(order(o) * n / length(o)), orders, pixels)
  for (mode in which(!is.na(layout$fixed))) {
    groups[[mode]] <- match(seq_along(groups[[mode]]), layout$fixed[mode])
  }
  tiles <- tile_table(pool_slices(x, groups), fit, layout)
  tiles$row <- (tiles$row - 0.5) * (shape[1] / pixels[1]) + 0.5
  tiles$column <- (tiles$column - 0.5) * (shape[2] / pixels[2]) + 0.5

  axes <- Map(heatmap_axis, layout$shown, orders, label_room(layout), list(fit))
  style <- fill_style(tiles$value, centred = values == "residual")
  notes <- c(
    if (any(dim(x)[layout$across] > cluster_counts(fit$clusters)[layout$across])) {
      "Each panel averages over the slices of its cluster."
    },
    if (any(pixels < shape)) "Neighbouring slices are averaged.",
    if (axes[[1]]$thinned || axes[[2]]$thinned) "Borders between thin clusters are left out.",
    if (anyNA(tiles$value)) "Grey cells are missing."
  )
  colour <- if (style$centred) "grey10" else "white"
  crowding <- max(lengths(lapply(axes, `[[`, "borders")) / label_room(layout))
  width <- min(max(0.12 / crowding, 0.1), 0.35)
  plot_tiles(tiles, axes, style, fit, layout, notes) +
    ggplot2::labs(fill = values) +
    ggplot2::geom_hline(yintercept = axes[[1]]$borders, colour = colour, linewidth = width) +
    ggplot2::geom_vline(xintercept = axes[[2]]$borders, colour = colour, linewidth = width)
}

# The largest shape within `budget` cells, shrinking the longer side first.
raster_shape <- function(shape, budget) pmin(shape, floor(max(sqrt(budget), budget / min(shape))))

# Slices are labelled if there is room, and then the clusters go on the opposite side.
heatmap_axis <- function(mode, order, room, fit) {
  n <- length(order)
  name <- shorten(names(fit$clusters)[mode], 40)
  slices <- spaced_labels(seq_len(n), n / room)
  axis <- list(
    name = name, breaks = slices, labels = shorten(slice_labels(fit, mode)[order[slices]], 24),
    borders = numeric(), thinned = FALSE
  )
  if (!mode %in% fit$modes) {
    return(axis)
  }
  runs <- rle(unname(fit$clusters[[mode]][order]))
  ends <- cumsum(runs$lengths) + 0.5
  middles <- ends - runs$lengths / 2
  labelled <- spaced_labels(middles, 1.6 * n / room, runs$lengths)
  clusters <- list(breaks = middles[labelled], labels = paste0("#", runs$values[labelled]))
  if (n > room) {
    axis[c("name", "breaks", "labels")] <- c(list(paste(name, "cluster")), clusters)
  } else if (length(fit$clusters) == 2) {
    axis$second <- clusters
  }
  visible <- runs$lengths >= n / (2.5 * room)
  # A few borders among many thin clusters would make the rest look like one cluster.
  drawn <- (visible[-1] | visible[-length(visible)]) & sum(runs$lengths[visible]) > n / 2
  axis$borders <- ends[-length(ends)][drawn]
  axis$thinned <- !all(drawn)
  axis
}
