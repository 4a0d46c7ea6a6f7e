# The heatmap of bound tables: the samples across, and a panel for each table.
#
# The panels lie along one axis that counts lines of small text, so that a table of ten variables
# can be read beside one of ten thousand.

# `layout` is from grid_layout(). The other arguments are those of plot_heatmap(), checked.
plot_tables <- function(fit, layout, values, bars, trees, labels) {
  mode <- fit_layout(fit)$mode
  layout$shown <- c(3 - mode, mode)
  sides <- heatmap_sides(fit, layout, layout$shown, trees, labels)
  panels <- table_panels(fit, sides[[1]])
  tiles <- do.call(rbind, lapply(panels, panel_tiles, fit, layout, sides[[2]], values))
  tiles$side <- tiles$panel
  layout$strips <- list(side = tiles$panel)

  legends <- plan_legends(bars)
  columns <- replace(sides[[2]], "bars", list(style_bars(bars, legends)))
  rows <- list(is_rows = TRUE, n = most_labels, line = 1)
  margin <- side_margin(columns, rows, layout)
  named <- Filter(function(panel) panel$named, panels)
  field <- function(name) unlist(lapply(named, `[[`, name))
  axes <- list(
    list(
      name = NULL, breaks = field("centres"), labels = shorten(c(character(), field("slices")), 32),
      margin = margin$depth
    ),
    heatmap_axis(columns, list(depth = 3))
  )
  notes <- c(
    background_notes(fit, layout), units_note(fit),
    if (anyNA(tiles[c("row_slice", "column_slice")])) "Neighbouring slices are averaged.",
    if (anyNA(tiles$value)) "Grey cells are missing.", bar_notes(bars, columns$bars, layout, fit)
  )
  cells <- lapply(panels, panel_layers, tiles, columns)
  pitch <- min(field("pitch"), Inf) * 340 / (most_labels + margin$depth)
  plot_tiles(tiles, axes, fill_style(tiles$value, TRUE), fit, layout, notes, legends$width, cells) +
    margin$layers +
    bar_names(columns, rows, layout) +
    ggplot2::facet_grid(side ~ ., scales = "free_y", space = "free_y", switch = "y") +
    ggplot2::labs(fill = values) +
    ggplot2::theme(
      panel.border = ggplot2::element_blank(), strip.placement = "outside",
      strip.text.y.left = ggplot2::element_text(angle = 0, hjust = 1, vjust = 0.3, face = "bold"),
      axis.text.y = ggplot2::element_text(size = min(max(pitch, 4), 8.5))
    ) +
    legend_theme(legends)
}

# Per table, its part of the `side` of all variables. Its slices begin at `top`, `pitch` apart.
table_panels <- function(fit, side) {
  tables <- fit_layout(fit)$columns$table
  drawn <- tables[side$tree$order]
  parts <- split(seq_len(side$n), factor(drawn, intersect(tables, drawn)))
  heights <- pmin(pmax(lengths(parts), 2), if (isTRUE(side$named)) Inf else 24)
  heights <- most_labels * heights / sum(heights)
  Map(function(own, table, height, top) {
    pitch <- height / length(own)
    part <- list(
      n = length(own), tree = list(order = side$tree$order[own]), slices = side$slices[own],
      members = side$members[own], table = factor(table, names(parts)), top = top, pitch = pitch,
      centres = top + pitch * (seq_along(own) - 0.5), line = 1, budget = 5e5 / length(parts),
      named = if (is.na(side$named)) pitch >= 1 else side$named
    )
    runs <- value_runs(part$members)[nrow(side$clusters) > 0, ]
    runs[c("from", "to")] <- top + pitch * (runs[c("from", "to")] - 0.5)
    replace(side, c(names(part), "clusters"), c(part, list(runs)))
  }, unname(parts), names(parts), heights, 0.5 + cumsum(heights + 1) - heights - 1)
}

panel_tiles <- function(panel, fit, layout, columns, values) {
  tiles <- heatmap_tiles(list(panel, columns), layout, function(orders, pixels) {
    shown <- Map(slice_pixels, dim(fit$x)[layout$shown], orders, pixels)
    pool_slices(fit, tile_groups(layout, shown), values, column_units(fit))
  }, panel$budget)
  tiles$row <- panel$top + panel$pitch * (tiles$row - 0.5)
  tiles$panel <- panel$table
  tiles
}

# A panel's cells, the borders of its clusters, and the numbers of its modules.
panel_layers <- function(panel, tiles, columns) {
  own <- tiles[tiles$panel == panel$table, ]
  fill <- ggplot2::aes(fill = .data$value)
  ends <- panel$top + c(0, panel$pitch * panel$n)
  right <- columns$n + 0.5
  place <- function(y, yend, x, xend, ...) data.frame(y, yend, x, xend, ..., side = panel$table)
  runs <- panel$clusters
  across <- c(ends, runs$from[runs$to - runs$from >= 0.4])
  down <- c(0.5, right, cluster_borders(columns))
  borders <- rbind(place(across, across, 0.5, right), place(ends[1], ends[2], down, down))
  line <- function(...) ggplot2::geom_segment(segment_mapping(), borders, inherit.aes = FALSE, ...)
  list(
    # A raster takes the height of its rows from their spacing.
    if (panel$n > 1) {
      ggplot2::geom_raster(fill, own)
    } else {
      ggplot2::geom_tile(fill, own, height = panel$pitch)
    },
    line(colour = "white", linewidth = 0.75), line(colour = "black", linewidth = 0.25),
    if (nrow(runs) > 0) {
      cluster_band(panel, place, right + 0.5 * columns$line, right + 3.5 * columns$line)
    }
  )
}

# For a fit of tables, the spread of each column's table, or in a mixed table its own. The fit's
# weights would leave some tables too pale to read.
column_units <- function(fit) {
  layout <- fit_layout(fit)
  if (is.null(layout)) {
    return(NULL)
  }
  squares <- slice_moments(fit$x, 3 - layout$mode, quiet_runtime())$spread^2
  pooled <- stats::ave(squares, layout$columns$table)
  own <- ifelse(squares > 1e-20 * pooled, squares, pooled)
  units <- sqrt(ifelse(column_transforms(layout) == "mixed", own, pooled))
  replace(units, units == 0, 1)
}

units_note <- function(fit) {
  is_mixed <- column_transforms(fit_layout(fit)) == "mixed"
  parts <- c(if (!all(is_mixed)) "table", if (any(is_mixed)) "column of a mixed table")
  paste("Each", paste(parts, collapse = " or "), "is centred, and in units of its own spread.")
}
