# The data, reordered by cluster.

plot_heatmap <- function(fit, modes = NULL, at = NULL, values = "observed", annotation = NULL,
                         trees = NULL, labels = NULL, background = TRUE) {
  values <- check_choice(values, c("observed", "fitted", "residual"))
  bars <- match_annotation(annotation, fit)
  annotated <- vapply(bars, `[[`, integer(1), "mode")
  layout <- grid_layout(fit, modes, at, preferred = annotated, background = background)
  if (has_several_tables(fit) && is.null(modes) && all(annotated == fit_layout(fit)$mode)) {
    return(plot_tables(fit, layout, values, bars, trees, labels))
  }
  sides <- heatmap_sides(fit, layout, layout$shown, trees, labels)
  tiles <- heatmap_tiles(sides, layout, function(orders, pixels) {
    shown <- Map(slice_pixels, dim(fit$x)[layout$shown], orders, pixels)
    pool_slices(fit, tile_groups(layout, shown), values, column_units(fit))
  })
  pooled <- vapply(layout$across, function(mode) {
    anyDuplicated(layout$groups[[mode]][layout$index[[mode]]]) > 0
  }, NA)
  notes <- c(
    background_notes(fit, layout),
    if (any(pooled)) {
      sprintf("Each panel averages over its slices of %s.", name_modes(fit, layout$across[pooled]))
    },
    if (is.null(fit_layout(fit))) scale_note(fit) else units_note(fit)
  )
  style <- tile_style(tiles, centred = values == "residual")
  draw_heatmap(tiles, sides, bars, style, fit, layout, notes) + ggplot2::labs(fill = values)
}

# The `tiles` with their borders, axes and margins, and those of `bars` that belong to a side.
draw_heatmap <- function(tiles, sides, bars, style, fit, layout, notes) {
  drawn <- Filter(function(bar) bar$mode %in% layout$shown, bars)
  legends <- plan_legends(drawn)
  drawn <- style_bars(drawn, legends)
  for (i in 1:2) sides[[i]]$bars <- Filter(function(bar) bar$mode %in% sides[[i]]$mode, drawn)
  margins <- Map(side_margin, sides, rev(sides), list(layout))
  borders <- lapply(sides, cluster_borders)
  finer <- lapply(sides, finer_borders, fit)
  notes <- c(
    notes,
    if (nrow(tiles) / length(layout$kept) / sides[[1]]$n < sides[[2]]$n) {
      "Neighbouring slices are averaged."
    },
    if (any(lengths(borders) < vapply(sides, function(side) nrow(side$clusters) - 1, 1))) {
      "Borders between thin clusters are left out."
    },
    if (any(lengths(finer) > 0)) "Dashed lines divide the clusters into those of level 2.",
    if (anyNA(tiles$value)) "Grey cells are missing.",
    if (!is.null(tiles$weight)) "Faint cells rest on little evidence.",
    unlist(lapply(sides, sequence_note, fit)),
    bar_notes(bars, drawn, layout, fit)
  )
  axes <- Map(heatmap_axis, sides, rev(margins))
  plot_tiles(tiles, axes, style, fit, layout, notes, legends$width) +
    border_layers(borders, finer, sides, layout) +
    lapply(margins, `[[`, "layers") +
    Map(bar_names, sides, rev(sides), list(layout)) +
    ggplot2::theme(panel.border = ggplot2::element_blank()) +
    legend_theme(legends)
}

# A tree in which only neighbours may join says less of which slices are alike.
sequence_note <- function(side, fit) {
  if (!side$with_tree || side$n < 3 || !sequence_kept(fit, side$mode)[["within"]]) {
    return(NULL)
  }
  if (!is.unsorted(side$tree$order)) {
    sprintf("The tree of %s keeps its slices in sequence.", side$name)
  } else if (!any(tapply(side$tree$order, side$members, is.unsorted))) {
    sprintf("The tree of %s keeps the sequence only within each cluster.", side$name)
  }
}

# The sides that show `modes`: the rows and the columns, or the columns alone.
heatmap_sides <- function(fit, layout, modes, trees, labels) {
  with_tree <- match_switch(trees, fit, modes, default = !layout$wrapped)
  if (!is.null(trees) && !is.logical(trees)) lapply(trees, match_tree, fit)
  named <- match_switch(labels, fit, modes, default = NA)
  lapply(seq_along(modes), function(i) {
    mode <- modes[i]
    tree <- keep_leaves(drawn_tree(fit, mode), layout$index[[mode]])
    new_side(
      layout, i < length(modes), names(fit$clusters)[mode], slice_labels(fit, mode)[tree$order],
      unname(fit$clusters[[mode]])[tree$order],
      named = named[i], mode = mode, tree = tree, with_tree = with_tree[i] && !is.null(tree$merge),
      banded = is_divided(fit, mode)
    )
  })
}

# What is drawn for the rows or for the columns.
# * `slices` and `members`: the slices' names and clusters, in the order drawn.
# * `width`: the characters to which a name is shortened.
# * `clusters`: the runs of `members` to mark, of which there are none unless `banded`.
# * `named`: TRUE to name every slice, FALSE for none, NA for as many as fit.
# * `line`: how many slices a line of small text covers. A user who has all slices named is taken
#   to have made the figure large enough, so it is then at most 2.
new_side <- function(layout, is_rows, name, slices, members, named, mode = NA,
                     tree = list(order = seq_along(slices)), with_tree = FALSE, banded = TRUE) {
  list(
    is_rows = is_rows, mode = mode, name = shorten(name, 40), n = length(slices), tree = tree,
    with_tree = with_tree, named = named, slices = slices, members = members, width = 24,
    clusters = value_runs(members)[banded, ],
    line = min(length(slices) / label_room(layout)[2 - is_rows], if (isTRUE(named)) 2)
  )
}

# `pool(orders, pixels)` gives the values, with each side's slices in order and averaged into so
# many pixels, of which a panel has at most `budget`.
heatmap_tiles <- function(sides, layout, pool, budget = 5e5 / length(layout$kept)) {
  pixels <- raster_shape(vapply(sides, `[[`, 1, "n"), budget)
  pooled <- pool(lapply(sides, function(side) side$tree$order), pixels)
  tiles <- tile_table(pooled, layout)
  if (is_weighted(pooled)) tiles$weight <- tile_table(cell_weights(pooled), layout)$value
  for (i in 1:2) {
    side <- sides[[i]]
    axis <- c("row", "column")[i]
    pixel <- tiles[[axis]]
    tiles[[axis]] <- (pixel - 0.5) * (side$n / pixels[i]) + 0.5
    # A tile has a slice and a cluster if all that it averages agree on them.
    places <- slice_pixels(side$n, seq_len(side$n), pixels[i])
    first <- which(!duplicated(places))
    last <- which(!duplicated(places, fromLast = TRUE))
    tiles[paste0(axis, c("_slice", "_cluster"))] <- list(
      replace(side$slices[first], first != last, NA)[pixel],
      replace(side$members[first], side$members[first] != side$members[last], NA)[pixel]
    )
  }
  tiles
}

# The largest shape within `budget` cells, shrinking the longer side first.
raster_shape <- function(shape, budget) pmin(shape, floor(max(sqrt(budget), budget / min(shape))))

# By default slices are named if all fit. If they are in their own order, a few names serve as well.
heatmap_axis <- function(side, margin) {
  step <- if (isTRUE(side$named) || side$line <= 1) 1 else ceiling(1.5 * side$line)
  named <- if (is.na(side$named)) step == 1 || !is.unsorted(side$tree$order) else side$named
  slices <- if (named) seq(1, side$n, by = step) else integer()
  list(
    name = if (named) side$name else paste0(side$name, " (", count_of(side$n, "slice"), ")"),
    breaks = slices, labels = shorten(side$slices[slices], side$width), margin = margin$depth
  )
}

cluster_borders <- function(side) {
  sizes <- side$clusters$to - side$clusters$from
  visible <- sizes >= side$line / 2.5
  # A few borders among many thin clusters would make the rest look like one cluster.
  drawn <- (visible[-1] | visible[-length(visible)]) & sum(sizes[visible]) > side$n / 2
  side$clusters$from[-1][drawn]
}

# The borders that only level 2 has.
finer_borders <- function(side, fit) {
  if (is.na(side$mode)) {
    return(NULL)
  }
  runs <- value_runs(unname(coco_clusters(fit, 2)[[side$mode]])[side$tree$order])
  if (nrow(side$clusters) > 0) {
    setdiff(cluster_borders(replace(side, "clusters", list(runs))), side$clusters$from)
  }
}

# A dark line on a white one shows against every colour of the scales, and against missing cells.
border_layers <- function(borders, finer, sides, layout) {
  ends <- c(sides[[1]]$n, sides[[2]]$n) + 0.5
  lines <- function(rows, columns, ...) {
    segments <- data.frame(
      x = c(rep(0.5, length(rows)), columns), xend = c(rep(ends[2], length(rows)), columns),
      y = c(rows, rep(0.5, length(columns))), yend = c(rows, rep(ends[1], length(columns)))
    )
    ggplot2::geom_segment(segment_mapping(), segments, inherit.aes = FALSE, ...)
  }
  crowding <- max(lengths(borders) / label_room(layout))
  width <- min(max(0.07 / crowding, 0.1), 0.35)
  list(
    if (any(lengths(finer) > 0)) {
      list(
        lines(finer[[1]], finer[[2]], colour = "white", linewidth = 1.5 * width),
        lines(finer[[1]], finer[[2]], colour = "black", linewidth = 1.5 * width, linetype = "33")
      )
    },
    lines(borders[[1]], borders[[2]], colour = "white", linewidth = 3 * width),
    lines(borders[[1]], borders[[2]], colour = "black", linewidth = width),
    lines(c(0.5, ends[1]), c(0.5, ends[2]), colour = "grey30", linewidth = 0.3)
  )
}
