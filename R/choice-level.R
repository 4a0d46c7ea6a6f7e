# The level that is chosen for a mode. The score of a level measures distances to centres, and likes
# clusters of one size. The graph's islands correct it where that misleads: they keep a curved
# cluster whole, and a rare or a nested one apart.

# The `labels` of the nodes, the evidence of their `gaps`, and whether they are `curved`.
choose_level <- function(survey, runtime) {
  islands <- find_islands(survey)
  # The usual cuts pass over a minority, which may yet have the clearest gaps.
  asked <- c(utils::head(seq_along(survey$nodes)[-1], 3), list(islands$labels))
  levels <- c(survey$levels, survey_levels(survey, asked, runtime, tuning$minority_share))
  gaps <- max(level_field(levels, "gaps"), 0)
  members_of <- function(labels) split(seq_along(labels), labels)
  # An arc is nearly a line, on which chance leaves wide margins. So only counting may cut a curve.
  has_dips <- function(own) max(level_field(survey_within(survey, own, runtime)$levels, "dips")) > 1
  is_winding <- are_winding(islands$labels, survey$points)
  if (is_winding && is.null(Find(has_dips, members_of(islands$labels)))) {
    return(list(labels = islands$labels, gaps = max(gaps, islands$evidence), curved = TRUE))
  }
  labels <- best_level(levels)$labels
  for (members in members_of(labels)) {
    parts <- renumber(islands$labels[members])
    if (max(parts) == 1) next
    own <- survey_levels(survey_within(survey, members, runtime), list(parts), runtime)[[1]]
    if (own$gaps > 1) labels[members] <- max(labels) + parts
  }
  list(labels = renumber(labels), gaps = gaps, curved = FALSE)
}
