# A heatmap's annotation bars, with their colours and legends.
# A ggplot has one scale per aesthetic, so each bar has an aesthetic of its own: `bar1`, `bar2`, ...

# The variables of `annotation` as bars.
match_annotation <- function(annotation, fit) {
  lapply(match_variables(annotation, fit), function(bar) {
    bar$values[is.infinite(bar$values)] <- NA
    c(bar, title = shorten(bar$name, 24))
  })
}

# Gives each bar its `aesthetic` and `scale`. A group has one colour in all bars. Numbers and
# ordered groups run from pale to dark, in a hue of the bar's own. `legends` is from plan_legends().
style_bars <- function(bars, legends) {
  is_graded <- vapply(bars, function(bar) is.numeric(bar$values) || is.ordered(bar$values), NA)
  hues <- 135 + 150 * (cumsum(is_graded) - 1)
  groups <- unique(unlist(lapply(bars[!is_graded], function(bar) levels(bar$values))))
  lapply(seq_along(bars), function(i) {
    bar <- bars[[i]]
    bar$aesthetic <- paste0("bar", i)
    bar$columns <- legends$columns[i]
    # ggplot2 orders no more guides than this.
    place <- min(i + 1, 98)
    ends <- grDevices::hcl(hues[i], c(8, 45), c(96, 30))
    bar$scale <- if (is.numeric(bar$values)) {
      graded_scale(bar, ends, place, 3.5 * legends$key)
    } else if (is.ordered(bar$values)) {
      group_scale(bar, grDevices::colorRampPalette(ends)(nlevels(bar$values) + 1)[-1], place)
    } else {
      group_scale(bar, group_colours(length(groups))[match(levels(bar$values), groups)], place)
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

graded_scale <- function(bar, ends, place, height) {
  guide <- ggplot2::guide_colourbar(
    order = place, available_aes = bar$aesthetic, barheight = ggplot2::unit(height, "pt")
  )
  ticks <- list(n.breaks = 4)
  if (length(bar$times) > 0) {
    times <- unique(range(bar$times))
    ticks <- list(breaks = as.double(times), labels = format(times))
  }
  do.call(ggplot2::scale_fill_gradient, c(ticks, list(
    low = ends[1], high = ends[2], na.value = missing_colour, aesthetics = bar$aesthetic,
    guide = if (bar$columns > 0) guide else "none"
  )))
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
