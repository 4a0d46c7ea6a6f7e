# The levels of a mode's tree, and the best of them.

# Each of `asked` is a number of clusters, or the labels of the nodes. Its level has the nodes'
# `labels`, a `score`, the share of variance `explained`, and the evidence of `gaps` over its
# threshold.
survey_levels <- function(survey, asked, runtime, shares = tuning$stray_shares) {
  cpp_levels(survey, as.list(asked), shares, tuning, runtime)
}

level_field <- function(levels, name) vapply(levels, `[[`, numeric(1), name)

level_counts <- function(levels) cluster_counts(lapply(levels, `[[`, "labels"))

# Element k has k clusters, up to well beyond the best. A few larger counts are tried as well, since
# many small clusters may score poorly until they are all apart.
scan_levels <- function(survey, runtime) {
  most <- min(nrow(survey$points), tuning$most_clusters)
  ladder <- round(tuning$most_cuts * 1.5^(1:7))
  probes <- survey_levels(survey, ladder[ladder <= min(nrow(survey$points) / 3, most)], runtime)
  levels <- list()
  reach <- tuning$most_cuts
  while (length(levels) < min(reach, most)) {
    levels <- c(levels, survey_levels(survey, (length(levels) + 1):min(reach, most), runtime))
    reach <- ceiling(1.5 * max(best_level(c(levels, probes))$labels)) + 4
  }
  levels
}

# The best score among the levels that have gaps, or gaps half as clear as the clearest. Without
# gaps, the best score among the few cuts that a continuum gets.
best_level <- function(levels) {
  counts <- level_counts(levels)
  gaps <- level_field(levels, "gaps")
  least <- min(tuning$clear_share * max(gaps), 1)
  eligible <- if (max(gaps) > 1) gaps > least else counts <= tuning$most_cuts
  levels[[order(counts == 1, !eligible, -leaning_scores(levels, -1))[1]]]
}

# The scores, with ties broken towards more clusters or, if `side` is negative, fewer.
leaning_scores <- function(levels, side) {
  level_field(levels, "score") + side * tuning$near_tie * log(level_counts(levels))
}

# `spread` takes labels from the nodes to the slices.
level_table <- function(levels, spread = identity) {
  labels <- lapply(levels, function(level) spread(level$labels))
  counts <- cluster_counts(labels)
  list2DF(list(
    k = counts, score = replace(level_field(levels, "score"), counts == 1, NA),
    explained = level_field(levels, "explained") * (counts > 1),
    smallest = vapply(labels, function(own) min(tabulate(own)), 1L)
  ))
}

has_gaps <- function(levels, share = 1) max(level_field(levels, "gaps")) > share

# The labels of all rows in `k` clusters, or in one for each node if those are fewer.
cut_survey <- function(survey, k, runtime, shares = tuning$stray_shares) {
  level <- survey_levels(survey, min(k, nrow(survey$points)), runtime, shares)[[1]]
  spread_labels(level$labels, survey)
}
