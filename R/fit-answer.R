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
  reported <- report_labels(stages, runtime)
  clusters <- label_slices(reported$labels, x)
  labels <- unname(lapply(clusters, unname))
  is_chosen <- isTRUE(stages$request$refine)
  finer <- background <- NULL
  if (is_chosen) {
    finer <- finer_choice(labels, choice, cells, stages$modes, stages$settings, runtime)
    background <- mapply(find_background, choice$profiles, Map(`[`, labels, cells$firsts))
  }
  c(summarise_blocks(cells, clusters, stages$settings$modes, runtime), list(
    clusters = clusters, finer = if (is_chosen) label_slices(finer, x),
    structure = by_mode(mode_structures(choice, x)),
    lead = by_mode(if (is.null(choice)) FALSE else choice$lead),
    background = by_mode(c(background, NA_integer_)), sources = by_mode(reported$sources),
    totals = if (stages$settings$transform == "counts") block_totals(cells, clusters, runtime)
  ))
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
    locations <- huber_locations(x, clusters, cells$preparation$threshold, cells$evidence, runtime)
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
