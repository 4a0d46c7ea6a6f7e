# The answer: the clusters that a fit reports, and their block means.

# * `clusters` and the `finer` ones, or NULL.
# * Per mode: its `structure`, whether it is in the `lead`, its `background`, and among the
#   `sources`, where its clusters come from.
# * The blocks' `means`, `counts` and, for counts, `totals`.
new_answer <- function(stages, runtime) {
  cells <- stages$cells
  choice <- stages$choice
  x <- cells$x
  by_mode <- function(values) stats::setNames(rep_len(values, length(dim(x))), mode_names(x))
  labels <- report_labels(stages, runtime)
  clusters <- label_slices(labels, x)
  is_chosen <- !is.null(choice) && identical(unname(lapply(clusters, unname)), choice$labels)
  finer <- if (is_chosen) finer_choice(choice, cells, stages$modes, stages$settings, runtime)
  c(summarise_blocks(cells, clusters, stages$settings$modes, runtime), list(
    clusters = clusters, finer = if (is_chosen) label_slices(finer, x),
    structure = by_mode(mode_structures(choice, x)),
    lead = by_mode(if (is.null(choice)) FALSE else choice$lead),
    background = by_mode(if (is_chosen) choice$background else NA_integer_),
    sources = by_mode(label_sources(clusters, choice, stages$request$refine)),
    totals = if (cells$noise$unit) block_totals(cells, clusters, runtime)
  ))
}

label_sources <- function(clusters, choice, refine) {
  vapply(seq_along(clusters), function(d) {
    is_modules <- isTRUE(choice$follows[d]) && all(clusters[[d]] == choice$labels[[d]])
    if (is_modules) "modules" else if (isFALSE(refine)) "estimate" else "choice"
  }, "")
}

# The choice, the convex estimate's clusters, or the best checkerbox from either. A count that was
# asked for holds in any case.
report_labels <- function(stages, runtime) {
  request <- stages$request
  choice <- stages$choice
  if (isTRUE(request$refine)) {
    return(choice$labels)
  }
  labels <- unname(lapply(stages$convex$solution$clusters, unname))
  told <- which(!is.na(request$k))
  missed <- told[cluster_counts(labels[told]) != request$k[told]]
  labels[missed] <- choice$labels[missed]
  if (isFALSE(request$refine)) {
    return(labels)
  }
  best_checkerbox(stages$cells, stages$modes, labels, choice, told, stages$settings, runtime)
}

# Modules are cut for what they explain, so no test of a following mode speaks of their gaps.
mode_structures <- function(choice, x) {
  vapply(seq_along(dim(x)), function(d) {
    verdict <- choice$verdicts[[d]]
    is_cut <- isTRUE(choice$follows[d]) && max(choice$labels[[d]], verdict$labels) > 1
    structure <- c(verdict$structure, NA_character_)[1]
    if (is_cut && structure != "continuum") "undecided" else structure
  }, NA_character_)
}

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
