# The score of each number of clusters, with a panel for each mode.

plot_levels <- function(fit) {
  levels <- coco_levels(fit)
  modes <- unique(levels$mode)
  found <- c(fit$structure, character())[modes]
  titles <- make.unique(paste0(mode_key(modes), ifelse(is.na(found), "", paste(":", found))))
  levels$mode <- factor(levels$mode, modes, titles)
  scored <- levels[!is.na(levels$score), ]
  joined <- scored[scored$mode %in% scored$mode[duplicated(scored$mode)], ]
  colour <- group_colours(1)
  ggplot2::ggplot(levels, ggplot2::aes(.data$k, .data$score)) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$k), levels[levels$selected, ],
      colour = "grey40"
    ) +
    ggplot2::geom_line(data = joined, colour = colour) +
    ggplot2::geom_point(data = scored, colour = colour, size = 1.3) +
    ggplot2::geom_point(data = scored[scored$selected, ], colour = "#D55E00", size = 3) +
    ggplot2::facet_wrap("mode", scales = "free") +
    ggplot2::scale_x_continuous("clusters", cluster_breaks) +
    ggplot2::labs(y = "separation", caption = caption(
      "Vertical line: the reported count.",
      if (any(found %in% "blocks")) "Blocks are counted by their fit, not by this score.",
      if (any(found %in% "continuum")) sprintf("A continuum gets at most %d.", most_continuum_cuts),
      if (any(found %in% "none")) "Noise gets one cluster, which has no score."
    )) +
    plot_theme()
}
