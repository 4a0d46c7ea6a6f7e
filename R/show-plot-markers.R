# The markers of one mode's clusters, as a heatmap with a row for each marker.

plot_markers <- function(fit, mode = NULL, n = NULL, direction = "both", annotation = NULL,
                         trees = NULL, labels = NULL) {
  bars <- match_annotation(annotation, fit)
  mode <- mode_or_first(if (is.null(mode) && length(bars) > 0) bars[[1]]$mode else mode, fit)
  layout <- single_panel(fit, mode)
  columns <- heatmap_sides(fit, layout, mode, trees, labels)[[1]]
  if (is.null(n)) n <- min(max(50 %/% max(columns$members), 1), 10)
  x <- marker_cells(fit, mode)
  markers <- marker_rows(top_markers(fit, mode, n, direction, x = x), unique(columns$members))
  check_markers(markers, fit, mode)
  names <- if (length(fit$clusters) > 2) marker_names(markers) else markers$slice
  if (!is.null(markers$table)) {
    prefix <- paste0(markers$table, ": ")
    names <- paste0(ifelse(startsWith(names, prefix), "", prefix), names)
  }
  name <- if (length(fit$clusters) > 2) "marker" else markers$mode[1]
  rows <- new_side(layout, TRUE, name, names, markers$cluster, named = nrow(markers) <= 200)
  if (length(fit$clusters) > 2 || !is.null(fit_layout(fit))) rows$width <- 48
  sides <- list(rows, columns)
  tiles <- heatmap_tiles(sides, layout, function(orders, pixels) {
    groups <- Map(slice_pixels, lengths(orders), orders, pixels)
    pooled <- block_means(scale_rows(marker_profiles(markers, x, mode)), groups, quiet_runtime())
    with_weights(pooled$means, if (is_weighted(fit$x)) pooled$counts)
  })
  notes <- c(
    sprintf("A marker is drawn once, beside the cluster of %s that it marks best.", columns$name),
    if (length(fit$clusters) > 2) "It is averaged over the further modes.",
    if (fit$transform == "counts") "Counts are shares of their column's total.",
    "Rows are scaled to mean 0 and standard deviation 1."
  )
  draw_heatmap(tiles, sides, bars, tile_style(tiles, centred = TRUE), fit, layout, notes) +
    ggplot2::labs(fill = "scaled")
}

marker_names <- function(markers) {
  name <- function(mode, slice) paste0(shorten(mode, 12), ": ", shorten(slice, 20))
  second <- paste0(", ", name(markers$with_mode, markers$with_slice))
  paste0(name(markers$mode, markers$slice), ifelse(is.na(markers$second), "", second))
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
  markers <- markers[!duplicated(markers[c("first", "second")]), ]
  markers[order(match(markers$cluster, clusters), markers$effect < 0, -abs(markers$effect)), ]
}

# A matrix of each marker's mean in each slice of `mode`. `x` is from marker_cells(). Means of
# weighted cells carry the sums of those weights.
marker_profiles <- function(markers, x, mode) {
  runtime <- quiet_runtime()
  shape <- dim(x$cells)
  slices <- cbind(markers$first, markers$second)
  modes <- matrix(rep(seq_along(shape), shape)[slices], ncol = 2)
  positions <- matrix(sequence(shape)[slices], ncol = 2)
  profiles <- matrix(NA_real_, nrow(markers), shape[mode])
  weights <- array(0, dim(profiles))
  for (rows in split(seq_len(nrow(markers)), paste(modes[, 1], modes[, 2]))) {
    by <- c(stats::na.omit(modes[rows[1], ]))
    own <- lapply(seq_along(by), function(i) positions[rows, i])
    taken <- lapply(own, function(at) sort(unique(at)))
    part <- take_slices(x$cells, replace(lapply(shape, seq_len), by, taken), runtime)
    labels <- replace(slice_blocks(part, mode), by, lapply(taken, seq_along))
    blocks <- lapply(block_means(part, labels, runtime), function(own) t(unfold(own, mode)))
    means <- blocks$means
    places <- array(seq_len(nrow(means)), lengths(taken))[do.call(cbind, Map(match, own, taken))]
    profiles[rows, x$slices] <- means[places, x$slices]
    weights[rows, x$slices] <- blocks$counts[places, x$slices]
  }
  with_weights(profiles, if (is_weighted(x$cells)) weights)
}

# A row that varies only by rounding becomes zero.
scale_rows <- function(x) {
  x <- x / pmax(apply(abs(x), 1, max, na.rm = TRUE), .Machine$double.xmin)
  rows <- slice_moments(x, 1, quiet_runtime())
  (x - rows$centre) / ifelse(rows$spread > 1e-12, rows$spread, Inf)
}
