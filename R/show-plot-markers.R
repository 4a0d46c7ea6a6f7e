# The markers of one mode's clusters, as a heatmap with a row for each marker.

plot_markers <- function(fit, mode = NULL, n = NULL, direction = "both", annotation = NULL,
                         trees = NULL, labels = NULL) {
  bars <- match_annotation(annotation, fit)
  mode <- mode_or_first(if (is.null(mode) && length(bars) > 0) bars[[1]]$mode else mode, fit)
  layout <- single_panel(fit, mode)
  columns <- heatmap_sides(fit, layout, mode, trees, labels)[[1]]
  if (is.null(n)) n <- min(max(50 %/% max(columns$members), 1), 10)
  markers <- marker_rows(top_markers(fit, mode, n, direction), unique(columns$members))
  check_markers(markers, fit, mode)
  names <- markers$slice
  if (length(fit$clusters) > 2) names <- paste0(shorten(markers$mode, 12), ": ", names)
  name <- if (length(fit$clusters) > 2) "marker" else markers$mode[1]
  rows <- new_side(layout, TRUE, name, names, markers$cluster, named = nrow(markers) <= 200)
  sides <- list(rows, columns)
  tiles <- heatmap_tiles(sides, layout, function(orders, pixels) {
    groups <- Map(slice_pixels, lengths(orders), orders, pixels)
    block_means(scale_rows(marker_profiles(markers, fit, mode)), groups, quiet_runtime())$means
  })
  notes <- c(
    sprintf("A marker is drawn once, beside the cluster of %s that it marks best.", columns$name),
    if (length(fit$clusters) > 2) "It is averaged over the further modes.",
    "Rows are scaled to mean 0 and standard deviation 1."
  )
  draw_heatmap(tiles, sides, bars, fill_style(tiles$value, centred = TRUE), fit, layout, notes) +
    ggplot2::labs(fill = "scaled")
}

check_markers <- function(markers, fit, mode) {
  name <- quote_text(names(fit$clusters)[mode])
  if (nrow(markers) == 0) {
    abort(
      "The mode {name} has no markers to draw, since
       {if (max(fit$clusters[[mode]]) == 1) 'it has one cluster' else 'no slice sets one apart'}.",
      "Pick another {.arg mode}, or ask for more clusters with {.code coco_select(fit, k = )}."
    )
  }
  check_size(as.double(nrow(markers)) * dim(fit$x)[mode], "A plot of these markers", "Lower `n`.")
}

# Each marker once, with the clusters in the order of `clusters`. Between two clusters, its effects
# differ only in sign and rounding.
marker_rows <- function(markers, clusters) {
  markers <- markers[order(-abs(markers$effect) * (1 + 1e-8 * sign(markers$effect))), ]
  markers <- markers[!duplicated(markers[c("mode", "position")]), ]
  markers[order(match(markers$cluster, clusters), markers$effect < 0, -abs(markers$effect)), ]
}

# A matrix of each marker's mean in each slice of `mode`.
marker_profiles <- function(markers, fit, mode) {
  profiles <- matrix(NA_real_, nrow(markers), dim(fit$x)[mode])
  for (other in which(names(fit$clusters) %in% markers$mode)) {
    rows <- which(markers$mode == names(fit$clusters)[other])
    rows <- rows[order(markers$position[rows])]
    index <- replace(lapply(dim(fit$x), seq_len), other, list(markers$position[rows]))
    part <- take_slices(fit$x, index, quiet_runtime())
    labels <- replace(slice_blocks(part, mode), other, list(seq_along(rows)))
    profiles[rows, ] <- unfold(block_means(part, labels, quiet_runtime())$means, other)
  }
  profiles
}

# A row that varies only by rounding becomes zero.
scale_rows <- function(x) {
  x <- x / pmax(apply(abs(x), 1, max, na.rm = TRUE), .Machine$double.xmin)
  spread <- apply(x, 1, stats::sd, na.rm = TRUE)
  (x - rowMeans(x, na.rm = TRUE)) / ifelse(spread > 1e-12, spread, Inf)
}
