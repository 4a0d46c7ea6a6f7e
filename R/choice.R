# The choice: which modes lead, and the clusters of each.

# * `verdicts`: from judge_modes(). They do not depend on `k`, so those of an earlier choice serve.
# * `lead` and `follows`: logical, per mode. A mode that does neither is cut alone.
# * `labels`: per mode, of all slices.
# * `profiles`: from slice_profiles(), per mode that has leaders beside it.
# * `surveys`: from survey_profiles(), per mode that has modules.
# * `has_groups`: per mode, are its labels groups or blocks that the tests found?
# * `is_kept`: per mode, were its labels given?
# Verdicts and profiles describe the distinct slices.
#
# The `kept` labels, where they are not NULL, take the place of a mode's own.
new_choice <- function(cells, modes, settings, k, runtime, verdicts = NULL, kept = NULL) {
  if (is.null(verdicts)) verdicts <- judge_modes(cells, modes, settings, runtime)
  all <- seq_along(verdicts)
  judged <- lengths(verdicts) > 0
  k <- if (is.null(k)) rep(NA, length(all)) else unname(k)
  fixed <- all %in% which(lengths(kept) > 0)
  # Labels are of the distinct slices, until the end.
  own_labels <- function(d) {
    labels <- if (judged[d]) verdicts[[d]]$labels else seq_along(cells$firsts[[d]])
    if (fixed[d]) {
      renumber(kept[[d]][cells$firsts[[d]]])
    } else if (!judged[d] || is.na(k[d]) || k[d] == max(labels)) {
      labels
    } else {
      cut_mode(cells, modes, settings, d, k[d], runtime)
    }
  }
  labels <- for_modes(all, length(all), settings$tie, own_labels)
  lead <- leading_modes(verdicts, settings, cells$noise$centred, !is.na(k))
  lead <- lead & cluster_counts(labels) > 1
  follows <- judged & !lead & any(lead) & !all %in% c(settings$tie, graphed_modes(settings))

  if (sum(lead) > 1) read_ahead(cells$distinct$filled, labels, runtime)
  # A leader too may have a background, among the other leaders' clusters.
  profiles <- lapply(all, function(d) {
    leaders <- setdiff(which(lead), roles_of(d, settings$tie))
    if (judged[d] && length(leaders) > 0 && (follows[d] || max(labels[[d]]) > 1)) {
      apart <- profile_blocks(labels, leaders, d, modes, runtime)
      slice_profiles(cells$distinct$evidence, apart, leaders, d, runtime)
    }
  })
  surveys <- vector("list", length(all))
  for (d in which(follows)) {
    count <- if (fixed[d]) max(labels[[d]]) else k[d]
    kept_share <- tuning$kept^(1 / sum(follows))
    modules <- find_modules(profiles[[d]], verdicts[[d]], count, kept_share, runtime)
    surveys[d] <- list(modules$survey)
    if (!fixed[d]) labels[[d]] <- modules$labels
  }
  labels <- Map(function(own, copy_of, k, tree) {
    if (is.null(tree)) seq_along(copy_of) else split_copies(own[copy_of], k, tree)
  }, labels, cells$copy_of, k, unname(modes$trees))
  labels[fixed] <- kept[fixed]
  has_groups <- !follows & !all %in% settings$ordered & vapply(all, function(d) {
    own <- verdicts[[d]]
    judged[d] && (isTRUE(own$is_modelled) || own$structure %in% c("groups", "blocks")) &&
      max(labels[[d]]) == max(own$labels)
  }, NA)
  list(
    has_groups = has_groups, verdicts = verdicts, lead = lead, follows = follows, labels = labels,
    profiles = profiles, surveys = surveys, is_kept = fixed
  )
}

# The modes that the user names. Unasked, those whose clusters come from a model that holds, and
# those whose gaps are nearly as clear as the clearest. A `centred` mode holds variables. It is no
# rival of the modes that they describe, unless it has gaps and those were not `told` a count.
leading_modes <- function(verdicts, settings, centred, told) {
  modes <- seq_along(verdicts)
  field <- function(name) vapply(verdicts, function(own) as.double(c(own[[name]], 0)[1]), 1)
  if (!is.null(settings$lead)) {
    named <- if (!isFALSE(settings$lead)) settings$lead
    return(modes %in% unlist(lapply(named, roles_of, settings$tie)) & lengths(verdicts) > 0)
  }
  varies <- vapply(verdicts, function(own) max(own$labels, 1) > 1, NA)
  clarity <- field("clarity") * varies
  competes <- !centred | (field("gaps") > 1 & !any(told[!centred]))
  # Gaps within one standard deviation of none are no reason for another mode to follow.
  claims <- clarity * (field("gaps") > 1 / tuning$gaps)
  rival <- ifelse(centred, max(claims), max(claims[competes], 0))
  varies & (field("is_firm") > 0 | clarity >= tuning$lead_share * rival)
}

# `k` clusters of the distinct slices, or as many as there are. The user's own graph says which
# slices may join, so a cut follows it. Faint edges between consecutive slices keep it connected.
cut_mode <- function(cells, modes, settings, mode, k, runtime) {
  survey <- modes$surveys[[mode]]
  if (mode %in% settings$ordered) {
    return(best_runs(run_points(cells, modes, mode, runtime), survey, k, runtime)[[k]]$labels)
  }
  if (mode %in% graphed_modes(settings)) {
    later <- seq_len(nrow(survey$points))[-1]
    graph <- scale_graph(survey$graph, 1 / max(survey$graph$weight, 0))
    survey$neighbours <- rbind(graph, data.frame(i = later - 1L, j = later, weight = 1e-6))
  }
  cut_survey(survey, k, runtime)
}

# Parts equal slices, where `k` asks for more clusters than there are distinct ones.
split_copies <- function(labels, k, tree) {
  if (is.na(k) || max(labels) == k) labels else cpp_cut_tree(tree$merge, k)
}

# The leaders' clusters, and the slices of the other modes, pooled along their trees if there would
# be too many blocks.
profile_blocks <- function(labels, leaders, mode, modes, runtime) {
  others <- setdiff(seq_along(labels), c(leaders, mode))
  room <- 4 * small_array / length(labels[[mode]]) / prod(cluster_counts(labels[leaders]))
  counts <- lengths(probe_index(lengths(labels[others]), max(room, 1)))
  labels[others] <- Map(function(own, survey, count) {
    if (count == length(own) || is.null(survey)) {
      return(ceiling(seq_along(own) * count / length(own)))
    }
    cut_survey(survey, count, runtime)
  }, labels[others], modes$surveys[others], counts)
  labels
}
