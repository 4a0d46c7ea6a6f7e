# Which modes of an array go where in a grid of tiles: rows, columns, panels, or a fixed slice.

# `shown`: two modes. `fixed`: a slice or NA for each mode. `across`: the modes that make panels.
# `panels`: a matrix of their clusters, one row for each panel drawn, in `columns` columns.
# `crossed`: do two modes make a full table of panels, one along each side?
grid_layout <- function(fit, modes, at, most_panels = 12) {
  fixed <- match_fixed(at, fit)
  shown <- match_shown(modes, fit, fixed)
  counts <- cluster_counts(fit$clusters)
  across <- setdiff(order(-counts), c(shown, which(!is.na(fixed))))
  counts <- counts[across]
  sizes <- Reduce(outer, lapply(fit$clusters[across], tabulate), 1)
  kept <- sort(utils::head(order(-sizes), most_panels))
  crossed <- length(across) == 2 && length(sizes) <= most_panels && counts[1] <= 6
  list(
    shown = shown, fixed = fixed, across = across, kept = kept, total = length(sizes),
    panels = if (length(across) > 0) arrayInd(kept, counts), crossed = crossed,
    columns = if (crossed) counts[1] else panel_columns(length(kept), dim(fit$x)[shown])
  )
}

# Tall, narrow panels stand side by side.
panel_columns <- function(n, shape) {
  narrow <- n <= 8 && n * shape[2] <= most_labels && shape[1] > 3 * shape[2]
  if (n <= 4 || narrow) n else if (n %in% c(5, 6, 9)) 3 else 4
}

match_shown <- function(modes, fit, fixed) {
  if (is.null(modes)) {
    free <- which(is.na(fixed))
    ranked <- free[order(-cluster_counts(fit$clusters)[free], -dim(fit$x)[free])]
    shown <- sort(utils::head(ranked, 2))
  } else {
    shown <- match_modes(modes, names(fit$clusters))
    if (length(shown) != 2) {
      abort("{.arg modes} must pick two modes, for rows and columns, not {describe(modes)}.")
    }
  }
  if (length(shown) < 2 || any(!is.na(fixed[shown]))) {
    abort("{.arg at} must leave free the two modes that are shown. Drop them from it.")
  }
  shown
}

match_fixed <- function(at, fit) {
  fixed <- rep(NA_integer_, length(fit$clusters))
  if (length(at) == 0) {
    return(fixed)
  }
  if (is.null(names(at))) {
    abort("{.arg at} must be a named list, as in {.code list(mode = slice)}, not {describe(at)}.")
  }
  modes <- match_modes(names(at), names(fit$clusters), "at")
  fixed[modes] <- unlist(Map(match_slice, at, modes, list(fit)))
  fixed
}

match_slice <- function(slice, mode, fit) {
  labels <- slice_labels(fit, mode)
  position <- match(slice, if (is.numeric(slice)) seq_along(labels) else labels)
  if (length(position) != 1 || is.na(position)) {
    abort(
      "{.arg at} must give one slice of {.var {names(fit$clusters)[mode]}}, not {describe(slice)}.",
      "Use a position from 1 to {length(labels)}, or a name: {format_some(quote_text(labels))}."
    )
  }
  position
}

# A mode's slices with each cluster together and the clusters in the order of the tree. Within a
# cluster, slices few enough to be labelled keep their own order, and others follow the tree.
slice_order <- function(fit, mode) {
  clusters <- fit$clusters[[mode]]
  if (!has_tree(fit, mode)) {
    return(order(clusters))
  }
  position <- order(as.hclust.coco_fit(fit, mode)$order)
  within <- if (length(clusters) > most_labels) position else seq_along(clusters)
  order(stats::ave(as.double(position), clusters, FUN = stats::median), clusters, within)
}

# The means of the observed cells of `x` over groups of slices. `groups` has, for each mode, every
# slice's group from 1 up, or NA to leave the slice out.
pool_slices <- function(x, groups) {
  x <- do.call(`[`, c(list(x), lapply(unname(groups), Negate(is.na)), drop = FALSE))
  total <- function(x) {
    # Each pass sums the leading mode and moves it to the back.
    for (group in groups) x <- t(rowsum(matrix(x, sum(!is.na(group))), group[!is.na(group)]))
    array(x, vapply(groups, max, numeric(1), na.rm = TRUE))
  }
  total(replace(x, is.na(x), 0)) / total(1 - is.na(x))
}

# One row per tile of the panels that are drawn. In `x`, the modes that make panels have one slice
# per cluster, and fixed modes have one slice.
tile_table <- function(x, fit, layout) {
  shape <- dim(x)[layout$shown]
  x <- aperm(x, c(layout$shown, layout$across, which(!is.na(layout$fixed))))
  strips <- lapply(seq_along(layout$across), strip_labels, fit = fit, layout = layout)
  panels <- if (length(strips) == 0) "" else do.call(paste, c(strips, sep = "\n"))
  tiles <- expand.grid(
    row = seq_len(shape[1]), column = seq_len(shape[2]), panel = make.unique(panels, " "),
    KEEP.OUT.ATTRS = FALSE
  )
  tiles$value <- as.vector(matrix(x, prod(shape))[, layout$kept])
  if (layout$crossed) {
    tiles[c("top", "side")] <- lapply(1:2, function(i) {
      labels <- make.unique(strips[[i]][!duplicated(layout$panels[, i])], " ")
      factor(labels, labels)[layout$panels[tiles$panel, i]]
    })
  }
  tiles
}
