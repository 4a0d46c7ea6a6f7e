# The block model: the search for the checkerbox that fits best.

# The cells that the search sees: centred, and with outliers tamed under Huber's loss.
block_evidence <- function(fit, data, labels, runtime) {
  cells <- data$evidence
  if (fit$loss == "huber") cells <- tame_within_blocks(fit, data, labels, runtime)
  if (fit$preparation$centre == 0) cells - mean(cells, na.rm = TRUE) else cells
}

# Slices of the `movable` modes change cluster, and modes with one of the `cutters` change their
# count too. A mode's structure may show only once the others are split, so the search starts from
# `labels` and also from cuts of all those modes at once.
search_blocks <- function(fit, evidence, labels, movable, cutters, runtime) {
  if (length(movable) == 0 || standard_units(evidence, runtime = runtime)$constant) {
    return(labels)
  }
  runtime$tick("Searching for blocks")
  free <- which(lengths(cutters) > 0)
  merges <- lapply(fit$trees, `[[`, "merge")
  counts <- c(8, 4, 2)
  cuts <- lapply(free, function(d) {
    lapply(cpp_best_cuts(cutters[[d]], pmin(counts, dim(evidence)[d]), runtime), `[[`, "labels")
  })
  starts <- lapply(seq_along(counts), function(s) replace(labels, free, lapply(cuts, `[[`, s)))
  freedom <- (seq_along(labels) %in% movable) + (seq_along(labels) %in% free)
  cpp_refine(evidence, unique(c(list(labels), starts)), merges, freedom, runtime)
}

# Pulls in the most extreme hundredth of the cells, since one wild cell makes a perfect block.
winsorise <- function(x, runtime) {
  probe <- x[spread_positions(length(x), 1e5)]
  if (sum(!is.na(probe)) < 1000) probe <- x
  limits <- stats::quantile(probe, c(0.005, 0.995), na.rm = TRUE, names = FALSE, type = 1)
  cpp_clamp_and_centre(x, limits[1], limits[2], runtime)
}

# With more clusters than this, too little is left to show that it is noise.
most_blocks <- function(shape, mode) {
  floor(min(2 * shape[mode] / 3, prod(shape[-mode]) / 2, 100))
}

label_cost <- function(sizes) 2 * sum(sizes * log(sum(sizes) / sizes))
