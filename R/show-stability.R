#' @rdname coco_stability
#' @export
tidy.coco_stability <- function(x, type = c("slices", "clusters"), ...) {
  check_dots_empty(...)
  slices <- x$slices
  if (check_choice(type, c("slices", "clusters")) == "slices") {
    return(slices)
  }
  group <- group_rows(list(renumber(slices$mode), slices$cluster))
  first <- first_members(group)
  data.frame(
    mode = slices$mode[first], cluster = slices$cluster[first], size = tabulate(group),
    stability = as.vector(tapply(slices$stability, group, mean, na.rm = TRUE))
  )
}

#' @rdname coco_stability
#' @export
print.coco_stability <- function(x, ...) {
  clusters <- tidy.coco_stability(x, "clusters")
  writeLines(paste("Stability of the clusters over", x$replicates, "replicates, from 0 to 1"))
  for (mode in unique(clusters$mode)) {
    own <- clusters[clusters$mode == mode, ]
    slices <- x$slices[x$slices$mode == mode, ]
    writeLines(c("", mode, paste0("  ", stability_lines(own, slices))))
  }
  invisible(x)
}

# The clusters are listed in rows of 12.
stability_lines <- function(clusters, slices, most = 24) {
  if (nrow(clusters) == 1) {
    return("one cluster, so there is nothing to test")
  }
  shown <- utils::head(clusters, most)
  rows <- lapply(split(shown, (seq_len(nrow(shown)) - 1) %/% 12), function(own) {
    columns <- rbind(own$cluster, format_count(own$size), sprintf("%.2f", own$stability))
    columns <- apply(columns, 2, format, justify = "right")
    paste(format(c("cluster", "slices", "stability")), apply(columns, 1, paste, collapse = " "))
  })
  low <- slices[which(slices$stability < 0.6), ]
  doubtful <- low$slice[order(low$stability)]
  c(
    unlist(rows, use.names = FALSE),
    if (nrow(clusters) > most) paste("and", count_of(nrow(clusters) - most, "more cluster")),
    if (length(doubtful) > 0) paste("below 0.6:", format_within(doubtful, line_width() - 13))
  )
}

#' @rdname coco_stability
#' @export
plot.coco_stability <- function(x, ...) {
  drawing <- autoplot.coco_stability(x, ...)
  print(drawing)
  invisible(drawing)
}

#' @rdname coco_stability
#' @method autoplot coco_stability
#' @rawNamespace S3method(ggplot2::autoplot, coco_stability)
autoplot.coco_stability <- function(object, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_installed("ggplot2", "Plotting")
  as_drawn <- function(table) replace(table, "mode", list(factor(table$mode, unique(table$mode))))
  slices <- as_drawn(object$slices[!is.na(object$slices$stability), ])
  # Within a cluster the slices run from the most stable to the least.
  rank <- stats::ave(-slices$stability, slices$mode, slices$cluster, FUN = function(own) {
    (rank(own, ties.method = "first") - 0.5) / length(own)
  })
  slices$place <- slices$cluster + 0.8 * (rank - 0.5)
  means <- ggplot2::aes(
    x = .data$cluster - 0.45, xend = .data$cluster + 0.45, yend = .data$stability
  )
  ggplot2::ggplot(slices, ggplot2::aes(.data$place, .data$stability)) +
    ggplot2::geom_hline(yintercept = 0.6, colour = "grey55", linetype = "dashed") +
    ggplot2::geom_segment(means, as_drawn(tidy.coco_stability(object, "clusters")), na.rm = TRUE) +
    ggplot2::geom_point(
      ggplot2::aes(colour = factor(.data$cluster)),
      size = if (nrow(slices) > 1000) 0.6 else 1.4, show.legend = FALSE
    ) +
    ggplot2::facet_wrap("mode", scales = "free_x") +
    ggplot2::scale_colour_manual(values = group_colours(max(slices$cluster))) +
    ggplot2::scale_x_continuous("cluster", cluster_breaks) +
    ggplot2::expand_limits(y = 0:1) +
    ggplot2::labs(caption = caption(
      "Points are slices, and lines the means of their clusters. Below the dashed line, a slice",
      "seldom stays with its cluster."
    )) +
    plot_theme()
}
