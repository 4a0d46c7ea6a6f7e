# Plots against gamma: the cluster counts and the criterion.

plot_path <- function(fit) {
  path <- coco_path(fit)
  modes <- names(fit$clusters)[fit$modes]
  steps <- data.frame(
    gamma = gamma_positions(fit, path),
    mode = factor(rep(modes, each = nrow(path)), modes),
    clusters = unlist(path[paste0("k_", modes)], use.names = FALSE)
  )
  final <- data.frame(
    gamma = gamma_positions(fit, path, fit$gamma), mode = factor(modes, modes),
    clusters = cluster_counts(fit$clusters[modes])
  )
  changed <- fit$partition != "convex"
  ggplot2::ggplot(steps, ggplot2::aes(log10(.data$gamma), .data$clusters, colour = .data$mode)) +
    gamma_layers(fit, path) +
    (if (nrow(path) > 1) ggplot2::geom_line(ggplot2::aes(linetype = .data$mode))) +
    ggplot2::geom_point(size = 1) +
    (if (changed) ggplot2::geom_point(data = final, shape = 5, size = 3, show.legend = FALSE)) +
    ggplot2::scale_y_log10(breaks = count_breaks(max(steps$clusters, final$clusters))) +
    ggplot2::expand_limits(y = c(1, 2)) +
    ggplot2::scale_colour_manual(values = group_colours(length(modes)), labels = mode_key) +
    ggplot2::scale_linetype_manual(
      values = rep_len(c("solid", "42", "12", "4212", "82"), length(modes)), labels = mode_key
    ) +
    ggplot2::labs(caption = caption(
      selection_text(fit),
      if (changed) "Diamonds: the counts of the reported clusters."
    ))
}

mode_key <- function(modes) shorten(modes, 20)

count_breaks <- function(most) if (most <= 6) 1:6 else as.vector(c(1, 2, 5) %o% 10^(0:8))

# The criterion spans decades along the path, so its excess over the minimum goes on a log scale
# that starts at zero.
plot_criterion <- function(fit) {
  path <- coco_path(fit)
  score <- path[[fit$stages$convex$criterion]]
  best <- suppressWarnings(min(score, na.rm = TRUE))
  percent <- fit$stages$convex$criterion == "holdout" && best > 0
  excess <- ifelse(score == best, 0, if (percent) 100 * (score / best - 1) else score - best)
  steps <- data.frame(gamma = gamma_positions(fit, path), excess = excess, selected = path$selected)
  steps <- steps[is.finite(excess), ]
  unit <- linear_range(steps$excess)
  breaks <- c(0, unit * 10^(0:6))
  hidden <- nrow(path) - nrow(steps)
  ggplot2::ggplot(steps, ggplot2::aes(log10(.data$gamma), asinh(.data$excess / unit))) +
    gamma_layers(fit, path) +
    (if (nrow(steps) > 1) ggplot2::geom_line(colour = group_colours(1))) +
    ggplot2::geom_point(colour = group_colours(1), size = 1.3) +
    ggplot2::geom_point(data = steps[steps$selected, ], colour = "#D55E00", size = 3) +
    ggplot2::scale_y_continuous(
      name = paste0(criterion_name(fit), " above its minimum", if (percent) " (%)"),
      breaks = asinh(breaks / unit), labels = vapply(breaks, format_count, character(1))
    ) +
    ggplot2::expand_limits(y = asinh(c(0, 1))) +
    ggplot2::labs(caption = caption(
      selection_text(fit),
      if (hidden > 0) paste0("Not shown: ", count_of(hidden, "step"), " with no score.")
    ))
}

# The power of ten up to which the axis is about linear: near the runner-up, unless that is tiny.
linear_range <- function(excess) {
  excess <- excess[excess > 0]
  if (length(excess) == 0) 1 else 10^floor(log10(max(min(excess), max(excess) / 1000)))
}

gamma_positions <- function(fit, path, gamma = path$gamma) {
  pmax(gamma, zero_position(c(path$gamma, fit$gamma)))
}

gamma_layers <- function(fit, path) {
  list(
    ggplot2::geom_vline(
      xintercept = log10(gamma_positions(fit, path, fit$gamma)), colour = "grey40"
    ),
    gamma_scale(c(path$gamma, fit$gamma)),
    plot_theme()
  )
}

selection_text <- function(fit) {
  paste0(
    "Vertical line: the gamma of the convex estimate, ", format(fit$gamma, digits = 4), ".",
    if (fit$stages$convex$chosen_by == "levels") {
      " It was set to give the chosen levels."
    } else if (fit$partition != "convex") {
      " The reported clusters were not chosen by this gamma."
    }
  )
}
