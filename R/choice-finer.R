# The second level: clusters within the clusters.

# Surveys each cluster as if it were the whole mode, and divides those that show signs of gaps.
# Failing that, the mode's own tree may have a finer level that scores nearly as well.
finer_labels <- function(view, survey, labels, runtime) {
  within <- rep(1L, length(labels))
  for (members in split(seq_along(labels), labels)) {
    if (length(members) < tuning$fewest_slices) next
    own <- new_survey(take_view(view, members), runtime)
    if (has_gaps(own$levels, tuning$doubt)) {
      within[members] <- spread_labels(best_level(own$levels)$labels, own)
    }
  }
  if (max(within) == 1) {
    first <- survey_levels(survey, list(renumber(labels[survey$nodes])), runtime)[[1]]
    rivals <- Filter(function(level) {
      max(level$labels) > tuning$finer_count * max(labels) &&
        level$score > first$score - tuning$near_tie && level$gaps > tuning$doubt / 3
    }, survey$levels)
    if (length(rivals) > 0) {
      within <- spread_labels(rivals[[which.max(leaning_scores(rivals, 1))]]$labels, survey)
    }
  }
  without_crumbs(meet_labels(labels, within), labels, view$points)
}

# Where two partitions cross, a few slices are cut off. Each such piece joins the nearest sizeable
# piece of its `coarse` cluster.
without_crumbs <- function(fine, coarse, points) {
  sizes <- tabulate(fine)
  parent <- coarse[first_members(fine)]
  is_crumb <- sizes < pmin(mean(sizes) / 2, stats::ave(sizes, parent, FUN = max))
  centres <- cluster_means(points, fine)
  heirs <- vapply(seq_along(sizes), function(piece) {
    open <- which(!is_crumb & parent == parent[piece])
    open[which.min(colSums((t(centres[open, , drop = FALSE]) - centres[piece, ])^2))]
  }, 1L)
  renumber(heirs[fine])
}

# Per mode, a partition of all slices that is nested in its `labels`. Modules, runs and blocks have
# none finer, unless they were found as replicates.
finer_choice <- function(labels, choice, cells, modes, settings, runtime) {
  runtime$tick("Looking within the clusters")
  open <- Filter(function(d) {
    verdict <- choice$verdicts[[d]]
    is_blocks <- verdict$structure == "blocks" && max(labels[[d]]) >= max(verdict$labels)
    max(labels[[d]]) > 1 && !choice$follows[d] && !is_blocks
  }, setdiff(which(lengths(choice$verdicts) > 0), graphed_modes(settings)))
  labels[open] <- for_modes(open, length(labels), settings$tie, function(d) {
    finer <- choice$verdicts[[d]]$replicates
    if (is.null(finer)) {
      coarse <- renumber(labels[[d]][cells$firsts[[d]]])
      finer <- finer_labels(modes$views[[d]], modes$surveys[[d]], coarse, runtime)
    }
    meet_labels(labels[[d]], finer[cells$copy_of[[d]]])
  })[open]
  labels
}
