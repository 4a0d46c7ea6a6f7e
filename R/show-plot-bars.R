# The colours and legends of a heatmap's annotation bars.
# A ggplot has one scale per aesthetic, so each bar has an aesthetic of its own: `bar1`, `bar2`, ...

# Gives each bar its `aesthetic` and `scale`. A group has one colour in all bars. `legends` is from
# plan_legends().
style_bars <- function(bars, legends) {
  groups <- unique(unlist(lapply(bars, function(bar) levels(bar$values))))
  colours <- group_colours(length(groups))
  graded <- cumsum(vapply(bars, function(bar) is.numeric(bar$values), logical(1)))
  lapply(seq_along(bars), function(i) {
    bar <- bars[[i]]
    bar$aesthetic <- paste0("bar", i)
    bar$columns <- legends$columns[i]
    place <- min(i + 1, 98)
    bar$scale <- if (is.numeric(bar$values)) {
      graded_scale(bar, graded[i], place, 3.5 * legends$key)
    } else {
      group_scale(bar, colours[match(levels(bar$values), groups)], place)
    }
    bar
  })
}

group_scale <- function(bar, colours, place) {
  columns <- bar$columns
  ggplot2::scale_discrete_manual(
    bar$aesthetic,
    values = c(colours, missing_colour), na.value = missing_colour,
    labels = function(groups) shorten(groups, 24),
    guide = if (columns > 0) ggplot2::guide_legend(order = place, ncol = columns) else "none"
  )
}

# The `i`th covariate runs from pale to dark, in a hue of its own.
graded_scale <- function(bar, i, place, height) {
  hue <- 135 + 150 * (i - 1)
  guide <- ggplot2::guide_colourbar(
    order = place, available_aes = bar$aesthetic, barheight = ggplot2::unit(height, "pt")
  )
  ggplot2::scale_fill_gradient(
    low = grDevices::hcl(hue, 8, 96), high = grDevices::hcl(hue, 45, 30),
    na.value = missing_colour, aesthetics = bar$aesthetic, n.breaks = 4,
    guide = if (bar$columns > 0) guide else "none"
  )
}

# `boxes` has the corners of rectangles, and the `value` that fills each.
bar_layer <- function(bar, boxes) {
  filled <- function(data) {
    data$fill <- data[[bar$aesthetic]]
    data
  }
  geom <- ggplot2::ggproto(
    "GeomBand", ggplot2::GeomRect,
    required_aes = c(ggplot2::GeomRect$required_aes, bar$aesthetic),
    draw_panel = function(data, panel_params, coord) {
      ggplot2::GeomRect$draw_panel(filled(data), panel_params, coord)
    },
    draw_key = function(data, params, size) ggplot2::draw_key_rect(filled(data), params, size)
  )
  mapping <- box_mapping()
  mapping[bar$aesthetic] <- ggplot2::aes(fill = .data$value)
  list(
    ggplot2::layer(geom, "identity", boxes, mapping, "identity", inherit.aes = FALSE),
    bar$scale,
    do.call(ggplot2::labs, stats::setNames(list(bar$title), bar$aesthetic))
  )
}

box_mapping <- function() {
  ggplot2::aes(xmin = .data$x, xmax = .data$xend, ymin = .data$y, ymax = .data$yend)
}

# `bars` are all that were asked for, and `drawn` those that style_bars() returned.
bar_notes <- function(bars, drawn, layout, fit) {
  hidden <- setdiff(vapply(bars, `[[`, 1L, "mode"), layout$shown)
  bare <- Filter(function(bar) bar$columns == 0, drawn)
  titles <- vapply(bare, `[[`, "", "title")
  many <- vapply(bare, function(bar) nlevels(bar$values) > most_keys, NA)
  c(
    sprintf("%s has too many groups for a legend.", titles[many]),
    if (!all(many)) sprintf("No room is left for a legend of %s.", toString(titles[!many])),
    sprintf("Annotation of %s is not shown.", shorten(names(fit$clusters)[hidden], 40))
  )
}
