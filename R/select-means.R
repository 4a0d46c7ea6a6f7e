# The block means that a fit reports.

# The `means` and `counts` of the blocks of `clusters`. `modes` are those that were clustered.
summarise_blocks <- function(cells, clusters, modes, runtime) {
  blocks <- block_means(cells$evidence, clusters, runtime)
  if (is.finite(cells$preparation$threshold)) {
    x <- standardise(cells$x, cells$preparation)
    locations <- cpp_huber_locations(x, clusters, cells$preparation$threshold, runtime)
    blocks$means <- replace(locations, blocks$counts == 0, NA)
  }
  blocks$means <- unstandardise(blocks$means, cells$preparation)
  names <- lapply(clusters, function(labels) as.character(seq_len(max(labels))))
  unclustered <- setdiff(which(lengths(dimnames(cells$x)) > 0), modes)
  names[unclustered] <- dimnames(cells$x)[unclustered]
  lapply(blocks, `dimnames<-`, names)
}

# For counts, each block's `total` on their own scale, and its `ratio` to what the totals of its
# clusters predict. Means stand in for those totals, which allows for missing cells.
block_totals <- function(cells, clusters, runtime) {
  blocks <- block_sums(untransform(cells$x, cells$transformation, runtime), clusters, runtime)
  total <- signif(zapsmall(blocks$sums, 15), 12)
  average <- sum(total) / sum(blocks$counts)
  rates <- lapply(seq_along(clusters), function(d) {
    sum_by_slice(total, d) / sum_by_slice(blocks$counts, d) / average
  })
  ratio <- total / (blocks$counts * average * Reduce(outer, rates))
  list(total = total, ratio = replace(ratio, is.nan(ratio), NA))
}
