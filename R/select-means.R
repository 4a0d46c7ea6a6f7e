# The block means that a fit reports.

# The means and counts of a partition's blocks, in standard units.
fitted_blocks <- function(fit, data, labels, runtime) {
  blocks <- block_means(data$evidence, labels, runtime)
  if (fit$loss == "huber") {
    cells <- standardise(fit$x, fit$preparation)
    locations <- cpp_huber_locations(cells, labels, fit$preparation$threshold, runtime)
    blocks$means <- replace(locations, blocks$counts == 0, NA)
  }
  blocks
}

summarise_blocks <- function(fit, data, runtime) {
  blocks <- fitted_blocks(fit, data, fit$clusters, runtime)
  blocks$means <- unstandardise(blocks$means, fit$preparation)
  names <- lapply(fit$clusters, function(labels) as.character(seq_len(max(labels))))
  unclustered <- setdiff(which(lengths(dimnames(fit$x)) > 0), fit$modes)
  names[unclustered] <- dimnames(fit$x)[unclustered]
  lapply(blocks, `dimnames<-`, names)
}

# For counts, each block's `total` on their own scale, and its `ratio` to what the totals of its
# clusters predict. Means stand in for those totals, which allows for missing cells.
block_totals <- function(fit, runtime) {
  if (!fit_geometry(fit)$unit) {
    return(NULL)
  }
  blocks <- block_sums(untransform(fit$x, fit$transformation, runtime), fit$clusters, runtime)
  total <- signif(zapsmall(blocks$sums, 15), 12)
  average <- sum(total) / sum(blocks$counts)
  rates <- lapply(seq_along(fit$clusters), function(d) {
    sum_by_slice(total, d) / sum_by_slice(blocks$counts, d) / average
  })
  ratio <- total / (blocks$counts * average * Reduce(outer, rates))
  list(total = total, ratio = replace(ratio, is.nan(ratio), NA))
}
