# The look that all plots share.

plot_theme <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      axis.title.x = ggplot2::element_text(margin = ggplot2::margin(t = 6)),
      axis.title.y = ggplot2::element_text(margin = ggplot2::margin(r = 6)),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.caption = ggplot2::element_text(hjust = 0, size = 8, colour = "grey30"),
      plot.caption.position = "plot"
    )
}

caption <- function(...) {
  text <- paste(c(...), collapse = " ")
  if (nzchar(text)) paste(strwrap(text, 105), collapse = "\n")
}

# Okabe and Ito's colours without their yellow, then three of Tol's. Both sets were made for
# colour-blind readers. Further colours step round the hues by the golden angle, at three levels of
# lightness, so that none repeats and successive ones differ.
group_colours <- function(n) {
  first <- c(
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933",
    "#882255"
  )
  i <- seq_len(n)
  c(first, grDevices::hcl(137.508 * i, 55 + 15 * sin(i), c(35, 82, 60)[i %% 3 + 1]))[i]
}

missing_colour <- "grey65"

cluster_colours <- function(name, n) {
  guide <- if (n > most_keys) "none" else ggplot2::guide_legend(ncol = 1)
  ggplot2::scale_colour_manual(name = name, values = group_colours(n), guide = guide)
}

colour_note <- function(n) if (n > most_keys) "There are too many colours for a legend."

scale_note <- function(fit) {
  kinds <- vapply(fit$stages$cells$transformation, `[[`, "", "kind")
  if (any(kinds != "weigh")) "Values are on the transformed scale."
}

# How to colour `values`: the scale, the limits it stops at, and whether it is centred on zero.
# Only the `firm` values say where it may stop.
fill_style <- function(values, centred = FALSE, clip = TRUE, firm = TRUE) {
  firm <- values[which(firm & !is.na(values))]
  values <- values[!is.na(values)]
  extent <- if (length(values) > 0) range(values) else c(0, 0)
  limits <- extent
  if (clip && length(values) > 0) {
    bulk <- stats::quantile(firm, c(0.01, 0.99), names = FALSE)
    far <- diff(bulk) > 0 & abs(extent - bulk) > diff(bulk) / 4
    limits[far] <- bulk[far]
  }
  centred <- centred || min(-limits[1], limits[2]) > max(abs(limits)) / 3
  if (centred) limits <- c(-1, 1) * max(abs(limits))
  clipped <- c(extent[1] < limits[1], extent[2] > limits[2])
  list(scale = fill_scale(limits, clipped, centred), limits = limits, centred = centred)
}

fill_scale <- function(limits, clipped, centred) {
  breaks <- pretty(limits, 4)
  # A line of text takes a seventh of the bar.
  margin <- clipped * diff(limits) / 6
  breaks <- breaks[breaks >= limits[1] + margin[1] & breaks <= limits[2] - margin[2]]
  if (diff(limits) == 0) breaks <- limits[1]
  digits <- if (any(clipped)) 2 + ceiling(log10(max(abs(limits) / diff(limits), 1))) else 2
  ends <- paste(c("<", ">"), signif(limits, digits))[clipped]
  ggplot2::scale_fill_gradientn(
    limits = limits, na.value = missing_colour,
    guide = ggplot2::guide_colourbar(order = 1, barheight = ggplot2::unit(65, "pt")),
    colours = if (centred) {
      c("#2166AC", "#67A9CF", "#F7F7F7", "#EF8A62", "#B2182B")
    } else {
      grDevices::hcl.colors(11, "viridis")
    },
    breaks = c(breaks, limits[clipped]), labels = c(format(breaks, trim = TRUE), ends),
    oob = function(x, range, ...) pmin(pmax(x, range[1]), range[2])
  )
}

# Zero has no place on a log axis, so it is drawn a little before the smallest positive value.
zero_position <- function(x) {
  if (!any(x > 0)) {
    return(1)
  }
  span <- log10(range(x[x > 0]))
  10^(span[1] - max(diff(span) / 12, 0.1))
}

# The axis for `log10(x)`, once the zeros are moved to `zero_position(x)`. ggplot2's own log scale
# fails below 1e-100, and gamma has the units of the data.
gamma_scale <- function(x, name = "gamma", ...) {
  breaks <- log_breaks(x[x > 0])
  zero <- any(x == 0)
  ggplot2::scale_x_continuous(
    name = name, breaks = log10(c(if (zero) zero_position(x), breaks)),
    labels = tick_labels(c(if (zero) 0, breaks)), ...
  )
}

log_breaks <- function(x) {
  if (length(unique(x)) < 2) {
    return(unique(x))
  }
  span <- log10(range(x))
  decade <- floor(span[1])
  if (diff(span) >= 3) {
    10^seq(ceiling(span[1]), span[2], by = ceiling(diff(span) / 8))
  } else {
    steps <- if (diff(span) < 1) pretty(10^(span - decade)) else c(1, 3) %o% 10^(0:3)
    breaks <- as.vector(steps) * 10^decade
    breaks[breaks >= min(x) & breaks <= max(x)]
  }
}

# Plain numbers while they are short, and powers of ten beyond.
tick_labels <- function(x) {
  if (all(x == 0 | (x >= 1e-4 & x < 1e6))) {
    return(vapply(x, format, character(1), digits = 3, scientific = FALSE, big.mark = ","))
  }
  text <- vapply(x, format, character(1), digits = 3, scientific = TRUE)
  text <- sub("^1 %\\*% ", "", sub("e[+]?", " %*% 10^", text))
  str2expression(replace(text, x == 0, "0"))
}

cluster_breaks <- function(limits) {
  if (limits[2] < 16) seq_len(limits[2]) else unique(pmax(round(pretty(limits)), 1))
}
