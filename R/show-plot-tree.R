# A mode's tree, lying on its side so that long labels can be read.

plot_tree <- function(fit, mode = NULL, labels = NULL) {
  mode <- match_tree(mode, fit)
  tree <- as.hclust.coco_fit(fit, mode)
  clusters <- unname(fit$clusters[[mode]])
  n <- length(clusters)
  named <- match_switch(labels, fit, mode, default = n <= most_labels)
  zero <- zero_position(tree$height)
  branches <- tree_branches(tree, pmax(c(numeric(n), tree$height), zero))
  pure <- fold_tree(tree$merge, clusters, function(two) ifelse(two[1] == two[2], two[1], NA))
  branches$cluster <- factor(pure[branches$node], seq_len(max(clusters)))
  # Crowded twigs are thinner.
  branches$width <- pmin(pmax(60 * sqrt(node_sizes(tree$merge)) / n, 0.15), 0.55)[branches$node]

  ggplot2::ggplot(branches, ggplot2::aes(log10(.data$x), .data$y, colour = .data$cluster)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = log10(.data$xend), yend = .data$yend, linewidth = .data$width),
      lineend = "square"
    ) +
    leaf_clusters(clusters[tree$order], log10(c(zero, max(branches$xend)))) +
    ggplot2::scale_linewidth_identity() +
    gamma_scale(c(0, tree$height), "gamma of the mode's own path", expand = c(0.01, 0, 0.04, 0)) +
    ggplot2::scale_y_reverse(
      name = paste0(shorten(names(fit$clusters)[mode], 40), if (!named) {
        paste0(" (", count_of(n, "slice"), ")")
      }),
      breaks = if (named) seq_len(n), labels = if (named) shorten(tree$labels[tree$order], 30),
      expand = c(0.005, 0)
    ) +
    ggplot2::scale_colour_manual(
      values = group_colours(max(clusters)), limits = levels(branches$cluster),
      na.value = "grey55", aesthetics = c("colour", "fill"),
      guide = if (max(clusters) > most_keys) "none" else "legend"
    ) +
    ggplot2::labs(caption = caption(
      if (anyNA(branches$cluster)) "Grey branches hold slices of several clusters."
    )) +
    plot_theme() +
    ggplot2::theme(
      panel.grid.major.y = ggplot2::element_blank(),
      legend.key.size = ggplot2::unit(11, "pt"),
      axis.text.y = ggplot2::element_text(size = min(9, max(6 * most_labels / n, 4)))
    )
}

# A bar of the leaves' clusters with their numbers, before a tree that covers the range `span` of x.
leaf_clusters <- function(clusters, span) {
  runs <- value_runs(factor(clusters))
  step <- max(diff(span), 0.1) / 100
  boxes <- data.frame(
    x = span[1] - 3 * step, xend = span[1] - step, y = runs$from, yend = runs$to,
    cluster = runs$value
  )
  mapping <- box_mapping()
  mapping["fill"] <- ggplot2::aes(fill = .data$cluster)
  list(
    ggplot2::geom_rect(mapping, boxes, inherit.aes = FALSE),
    ggplot2::geom_text(
      ggplot2::aes(span[1] - 4 * step, .data$at, label = .data$label),
      cluster_numbers(runs, 1.3 * length(clusters) / most_labels),
      hjust = 1, size = 2.8, inherit.aes = FALSE
    ),
    ggplot2::expand_limits(x = span[1] - 9 * step)
  )
}

# Two segments for each node but the root: out to its parent's height, then across to the parent.
# `x` is the height of every node, and `node` the one whose colour a segment takes.
tree_branches <- function(tree, x) {
  y <- fold_tree(tree$merge, as.double(order(tree$order)), function(two) sum(two) / 2)
  child <- as.vector(child_nodes(tree$merge))
  parent <- rep(length(tree$order) + seq_along(tree$height), 2)
  node <- c(parent, child)
  data.frame(x = x[node], xend = x[parent], y = y[child], yend = y[node], node = node)
}
