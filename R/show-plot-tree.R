# A mode's tree, lying on its side so that long labels can be read.

plot_tree <- function(fit, mode = NULL) {
  mode <- match_tree(mode, fit)
  tree <- as.hclust.coco_fit(fit, mode)
  clusters <- unname(fit$clusters[[mode]])
  n <- length(clusters)
  keyed <- max(clusters) <= length(unique(group_colours(n)))
  # Colours that repeat are dealt along the tree, so that neighbours differ.
  levels <- if (keyed) seq_len(max(clusters)) else unique(clusters[tree$order])
  branches <- tree_branches(tree, clusters)
  branches$cluster <- factor(branches$cluster, levels)
  labelled <- if (n <= most_labels) seq_len(n)

  ggplot2::ggplot(branches, ggplot2::aes(log10(.data$x), .data$y, colour = .data$cluster)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = log10(.data$xend), yend = .data$yend, linewidth = .data$width),
      lineend = "square"
    ) +
    ggplot2::scale_linewidth_identity() +
    gamma_scale(c(0, tree$height), "gamma of the mode's own path", expand = c(0.01, 0, 0.04, 0)) +
    ggplot2::scale_y_reverse(
      name = paste0(shorten(names(fit$clusters)[mode], 40), if (n > most_labels) {
        paste0(" (", count_of(n, "slice"), ")")
      }),
      breaks = labelled, labels = if (n <= most_labels) shorten(tree$labels[tree$order], 30),
      expand = c(0.005, 0.5)
    ) +
    ggplot2::scale_colour_manual(
      values = group_colours(length(levels)), breaks = levels, na.value = "grey55",
      guide = if (keyed) ggplot2::guide_legend(override.aes = list(linewidth = 2)) else "none"
    ) +
    ggplot2::labs(caption = caption(
      if (anyNA(branches$cluster)) "Grey branches hold slices of several clusters.",
      if (!keyed) paste("Colours repeat among the", format_count(length(levels)), "clusters.")
    )) +
    plot_theme() +
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(size = min(9, 6 * most_labels / n))
    )
}

# Two segments for each node but the root: out to its parent's height, then across to the parent.
# `cluster` is NA where the node's slices are not all in one. Crowded twigs are thinner.
tree_branches <- function(tree, clusters) {
  x <- pmax(c(numeric(length(clusters)), tree$height), zero_position(tree$height))
  y <- fold_tree(tree$merge, as.double(order(tree$order)), mean)
  cluster <- fold_tree(tree$merge, clusters, function(two) ifelse(two[1] == two[2], two[1], NA))
  width <- pmin(pmax(60 * sqrt(node_sizes(tree$merge)) / length(clusters), 0.15), 0.55)
  child <- as.vector(child_nodes(tree$merge))
  parent <- rep(length(clusters) + seq_along(tree$height), 2)
  data.frame(
    x = x[c(parent, child)], xend = x[parent], y = y[child], yend = y[c(parent, child)],
    cluster = cluster[c(parent, child)], width = width[c(parent, child)]
  )
}
