# What lies beside a heatmap's cells: annotation bars, then the clusters' numbers, then the tree.
# The rows have theirs on the right and the columns on top. Shapes are laid out `along` the slices
# and `out` from the cells, the latter in lines of small text.

# From the start of one annotation bar to the next.
bar_pitch <- 2.2

# The `layers` of one side's margin, and its `depth`.
side_margin <- function(side, opposite, layout) {
  place <- function(along, along_end, out, out_end, ...) {
    ends <- list(along, along_end, outward(side, opposite, out), outward(side, opposite, out_end))
    names(ends) <- if (side$is_rows) c("y", "yend", "x", "xend") else c("x", "xend", "y", "yend")
    do.call(data.frame, c(ends, list(...), margin_panels(side, layout)))
  }
  layers <- Map(function(bar, start) {
    runs <- value_runs(bar$values[side$tree$order])
    bar_layer(bar, place(runs$from, runs$to, start, start + bar_pitch - 0.3, value = runs$value))
  }, side$bars, bar_start(seq_along(side$bars)))

  depth <- bar_start(length(side$bars) + 1)
  if (nrow(side$clusters) > 0) {
    width <- if (side$is_rows) 2.1 + 0.9 * nchar(max(side$members)) else 2.1
    layers <- c(layers, cluster_band(side, place, depth, depth + width))
    depth <- depth + width
  }
  if (side$with_tree) {
    reach <- if (layout$wrapped) 4 else 9
    layers <- c(layers, tree_layer(side, place, depth + 0.2, reach))
    depth <- depth + reach
  }
  list(layers = layers, depth = depth)
}

bar_start <- function(i) 0.5 + bar_pitch * (i - 1)

# The coordinate that lies `out` lines deep in the margin of `side`.
outward <- function(side, opposite, out) {
  if (side$is_rows) opposite$n + 0.5 + out * opposite$line else 0.5 - out * opposite$line
}

# The names of a side's bars, in the corner where the margins meet. Those of the columns start
# beyond those of the rows. Panels that wrap have no room for names, and rely on the legends.
bar_names <- function(side, opposite, layout) {
  if (length(side$bars) == 0 || layout$wrapped) {
    return(NULL)
  }
  label <- shorten(vapply(side$bars, `[[`, "", "name"), 16)
  start <- bar_start(if (side$is_rows) 1 else length(opposite$bars) + 1)
  beside <- outward(side, opposite, bar_start(seq_along(label)) + bar_pitch / 2 - 0.15)
  corner <- function(out) {
    at <- list(beside, outward(opposite, side, out))
    names(at) <- if (side$is_rows) c("x", "y") else c("y", "x")
    panels <- c(margin_panels(side, layout), margin_panels(opposite, layout))
    do.call(data.frame, c(at, list(label = label), panels))
  }
  list(
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label), corner(start),
      hjust = 0, angle = 90 * side$is_rows, size = 2.8, colour = "grey10", inherit.aes = FALSE
    ),
    ggplot2::geom_blank(
      ggplot2::aes(.data$x, .data$y), corner(start + 1.3 * nchar(label, "width")),
      inherit.aes = FALSE
    )
  )
}

# The facets that hold a margin: the last column or the top row. Panels that wrap are all of one
# size, so each has its own margins.
margin_panels <- function(side, layout) {
  if (layout$wrapped) {
    return(NULL)
  }
  facet <- if (!side$is_rows) "side" else if (layout$crossed) "top" else "panel"
  lapply(layout$strips[names(layout$strips) == facet], function(strips) {
    factor(levels(strips)[if (side$is_rows) nlevels(strips) else 1], levels(strips))
  })
}

# Stretches of one value, between the edges `from` and `to` of their slices.
value_runs <- function(values) {
  lengths <- rle(match(values, values))$lengths
  last <- cumsum(lengths)
  data.frame(from = last - lengths + 0.5, to = last + 0.5, value = unname(values[last]))
}

cluster_band <- function(side, place, from, to) {
  runs <- side$clusters
  room <- if (side$is_rows) 1.7 else 1.1 + 0.9 * nchar(max(side$members))
  numbered <- cluster_numbers(runs, side$line * room)
  centre <- (from + to) / 2
  list(
    Map(function(runs, fill) {
      boxes <- place(runs$from, runs$to, from, to)
      ggplot2::geom_rect(box_mapping(), boxes, fill = fill, inherit.aes = FALSE)
    }, split(runs, seq_len(nrow(runs)) %% 2), c("grey80", "grey92")),
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label),
      place(numbered$at, numbered$at, centre, centre, label = numbered$label),
      size = 2.5, colour = "grey10", inherit.aes = FALSE
    )
  )
}

# Where to write which cluster's number: on its longest run, if no longer one lies within `gap`.
cluster_numbers <- function(runs, gap) {
  runs <- runs[order(runs$from - runs$to), ]
  runs <- runs[!duplicated(runs$value), ]
  middles <- (runs$from + runs$to) / 2
  kept <- spaced_labels(middles, gap)
  data.frame(at = middles[kept], cluster = runs$value[kept], label = paste0("#", runs$value[kept]))
}

# Twigs too dense to tell apart are left out: the branch that bears them runs on to the leaves.
tree_layer <- function(side, place, from, reach) {
  tips <- max(min(side$n, 2.5 * side$n / side$line), nrow(side$clusters))
  pruned <- seq_along(side$tree$height) <= side$n - tips
  out <- from + reach * c(numeric(side$n), replace(side$tree$height, pruned, 0))
  branches <- tree_branches(side$tree, out)
  branches <- branches[branches$xend > from, ]
  ggplot2::geom_segment(
    segment_mapping(), place(branches$y, branches$yend, branches$x, branches$xend),
    linewidth = if (tips * side$line > 1.5 * side$n) 0.2 else 0.3, colour = "grey15",
    lineend = "square", inherit.aes = FALSE
  )
}

segment_mapping <- function() {
  ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend)
}
