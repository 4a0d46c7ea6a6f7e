# The score of each number of clusters, with a panel for each mode.

plot_levels <- function(fit) {
  levels <- coco_levels(fit)
  modes <- unique(levels$mode)
  found <- replace(fit$structure, following_modes(fit), "modules")[modes]
  # Modules and runs are chosen for what they explain, and have no score.
  by_share <- modes[vapply(modes, function(mode) all(is.na(levels$score[levels$mode == mode])), NA)]
  levels$score <- ifelse(levels$mode %in% by_share, levels$explained, levels$score)
  titles <- paste0(
    mode_key(modes), ifelse(is.na(found), "", paste(":", found)), "\n",
    ifelse(modes %in% by_share, "share explained", "separation")
  )
  levels$mode <- factor(levels$mode, modes, make.unique(titles))
  scored <- levels[!is.na(levels$score), ]
  joined <- scored[scored$mode %in% scored$mode[duplicated(scored$mode)], ]
  count_line <- function(level, ...) {
    rows <- levels[levels$level %in% level, ]
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$k), rows, colour = "grey40", ...)
  }
  colour <- group_colours(1)
  ggplot2::ggplot(levels, ggplot2::aes(.data$k, .data$score)) +
    count_line(1) +
    (if (2 %in% levels$level) count_line(2, linetype = "dashed")) +
    ggplot2::geom_line(data = joined, colour = colour) +
    ggplot2::geom_point(data = scored, colour = colour, size = 1.3) +
    ggplot2::geom_point(data = scored[scored$selected, ], colour = "#D55E00", size = 3) +
    ggplot2::facet_wrap("mode", scales = "free") +
    ggplot2::scale_x_continuous("clusters", cluster_breaks) +
    ggplot2::labs(y = NULL, caption = caption(
      "Vertical line: the reported count.",
      if (2 %in% levels$level) "Dashed line: that of level 2.",
      if (any(found %in% "blocks")) "Blocks are counted by their fit, not by this score.",
      if (any(found %in% "continuum")) sprintf("A continuum gets at most %d.", tuning$most_cuts),
      if (any(found %in% "none")) "Noise gets one cluster, which has no score."
    )) +
    plot_theme()
}
