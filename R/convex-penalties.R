# The default weights: each mode's graph, times a penalty that makes the joint solution stop at that
# mode's chosen level. Curves aside, only the penalty knows the chosen clusters, and not the graph.
#
# Slices that fuse early on their mode's own path are a group, and hang from its first slice by a
# star of edges that are proved to hold. So the solver needs only the array of the groups, and its
# certificate still covers the whole.

# * `weights`, and the `gamma` in standard units at which they give the chosen levels.
# * `groups`: per mode, the labels of the groups, which hold at any gamma from half of that on.
# * `guess`: the labels that the solution is expected to have.
set_penalties <- function(cells, modes, choice, settings, runtime) {
  runtime$tick("Setting the penalties")
  shape <- dim(cells$x)
  labels <- choice$labels
  clustered <- which(lengths(modes$surveys) > 0)
  open <- clustered[cluster_counts(labels[clustered]) > 1]
  surveys <- for_modes(open, length(shape), settings$tie, function(d) {
    penalty_survey(cells, modes, choice, d, settings, runtime)
  })
  counts <- group_counts(surveys, labels, choice$has_groups)
  # The loss, and so the penalty that balances it, is in proportion to the cells that count in it.
  seen <- if (cells$missing == "mask") 1 - cells$n_missing / prod(shape) else 1
  parts <- for_modes(seq_along(shape), length(shape), settings$tie, function(d) {
    if (d %in% open) {
      return(join_nodes(surveys[[d]], cells$copy_of[[d]], counts[d], runtime))
    }
    list(group = labels[[d]], level = seq_len(max(labels[[d]])))
  })
  # The penalties, the solver and mostly the answer all ask for unions of these blocks.
  finest <- Map(meet_labels, lapply(parts, `[[`, "group"), labels)
  read_blocks_ahead(cells$filled, list(finest), runtime)
  parts[open] <- for_modes(open, length(shape), settings$tie, function(d) {
    part <- parts[[d]]
    # Rings share their centre, so the other modes' clusters would average them away.
    points <- if (isTRUE(choice$verdicts[[d]]$is_curved)) {
      cluster_means(modes$coordinates[[d]], part$group)
    } else {
      contracted_points(cells, modes, replace(labels, d, list(part$group)), d, runtime)
    }
    c(part, own_penalty(part, seen * points, labels[[d]], runtime))
  })[open]
  parts <- balance_penalties(parts, open, cells, labels, settings, runtime)

  # Gamma keeps the scale that the paper's weights give it.
  totals <- vapply(parts[open], function(part) part$gamma * sum(part$graph$weight), 1)
  gamma <- if (any(totals > 0)) exp(mean(log(totals / paper_total(shape, open))[totals > 0])) else 1
  reach <- largest_load(cells, runtime) / (gamma / 2)
  graphs <- vector("list", length(shape))
  graphs[settings$modes] <- lapply(parts[settings$modes], function(part) {
    with_stars(scale_graph(part$graph, part$gamma / gamma), part$group, reach)
  })
  ranks <- if (!identical(settings$rank, "none")) vapply(modes$coordinates, ncol, 1L)
  starred <- vapply(parts, function(part) anyDuplicated(part$group) > 0, NA) | choice$follows
  tuned <- list(gamma = gamma * cells$preparation$scale, starred = starred)
  list(
    weights = new_weights(
      graphs, "adaptive", shape, mode_names(cells$x), ranks, dimnames(cells$x), tuned
    ),
    gamma = gamma, groups = lapply(parts, function(part) renumber(part$group)),
    guess = lapply(parts, function(part) renumber(part$level[part$group]))
  )
}

# The survey whose graph a mode is penalised on. Curved islands shrink towards one another, so only
# bridges link them. Under a block model, noise is all that sets the slices of a cluster apart, and
# their means over the other modes' clusters have the least of it.
penalty_survey <- function(cells, modes, choice, mode, settings, runtime) {
  if (!is.null(choice$surveys[[mode]])) {
    return(choice$surveys[[mode]])
  }
  survey <- modes$surveys[[mode]]
  verdict <- choice$verdicts[[mode]]
  if (isTRUE(verdict$is_curved)) {
    islands <- verdict$labels[survey$nodes]
    crosses <- islands[survey$graph$i] != islands[survey$graph$j]
    survey$graph <- scale_graph(survey$graph, ifelse(crosses, tuning$bridge_weight, 1))
  }
  if (!isTRUE(verdict$is_modelled) || mode %in% graphed_modes(settings)) {
    return(survey)
  }
  labels <- replace(choice$labels, mode, cells$copy_of[mode])
  points <- contracted_points(cells, modes, labels, mode, runtime)
  if (cells$noise$unit) points <- unit_rows(points)
  nodes <- pick_nodes(plain_view(points), tuning$most_nodes, runtime)
  size <- nrow(nodes$points) / max(choice$labels[[mode]])
  grow_tree(nodes, runtime, count = neighbour_count(nodes, size))
}

# Per mode, how many groups it keeps: several for each cluster, and where it `has_groups`,
# as many more as still make a small array.
group_counts <- function(surveys, labels, has_groups) {
  nodes <- vapply(surveys, function(survey) length(survey$nodes), 1)
  counts <- cluster_counts(labels)
  counts[nodes > 0] <- pmin(nodes, tuning$groups_per_cluster * counts)[nodes > 0]
  sharing <- which(nodes > 0 & has_groups)
  if (length(sharing) > 0) {
    sizes <- sort(nodes[sharing])
    left <- tuning$most_blocks / prod(counts[-sharing]) / cumprod(c(1, sizes))[seq_along(sizes)]
    most <- max(floor(left^(1 / rev(seq_along(sizes)))))
    counts[sharing] <- pmin(nodes, pmax(counts, most))[sharing]
  }
  counts
}

# Each slice's `group`, and the `graph` of the groups. They are a cut of the survey's tree, far
# finer than the chosen level. As in a round of the paper's reweighting, an edge between them is
# the lighter the later that tree fuses it. A background is one more group.
join_nodes <- function(survey, copy_of, count, runtime) {
  nodes <- length(survey$nodes)
  members <- if (is.null(survey$members)) seq_len(max(copy_of)) else survey$members
  node <- replace(rep(nodes + 1L, max(copy_of)), members, node_of(survey))[copy_of]
  joined <- cpp_cut_tree(survey$tree$merge, count)
  graph <- contract_graph(weigh_by_size(survey$graph, tabulate(node)), joined)
  graph <- scale_graph(graph, fusion_order(graph, survey$tree, joined)^tuning$fusion_power)
  if (max(node) > nodes) {
    faintest <- joined[which.min(rowSums(survey$points^2))]
    graph <- rbind(graph, list(i = faintest, j = max(joined) + 1L, weight = tuning$bridge_weight))
  }
  list(group = c(joined, max(joined) + 1L)[node], graph = graph)
}

# On the path of one mode's groups, which lie at `points`: the `level` nearest to the `chosen`
# labels, a `gamma` that gives it, and the `last` that does.
own_penalty <- function(part, points, chosen, runtime) {
  path <- fusion_levels(points, part$graph, runtime, tabulate(part$group), max(chosen) - 1)
  best <- which.max(vapply(path$labels, function(own) likeness(own[part$group], chosen), 1))
  first <- path$first[best]
  # A penalty also shrinks the differences between clusters, so it is no higher than need be.
  gamma <- min(sqrt(first * path$last[best]), tuning$most_overshoot * first)
  list(level = path$labels[[best]], gamma = if (gamma > 0) gamma else 1, last = path$last[best])
}

# How well a solution's clusters serve for the `chosen` ones. Above all, it must have each of them.
likeness <- function(found, chosen) {
  agreement(found, chosen) + length(core_clusters(found, chosen)) / max(chosen)
}

# The clusters of `found` that hold most of some `chosen` cluster. The others are strays.
core_clusters <- function(found, chosen) {
  first <- members_by_size(meet_labels(chosen, found))
  unique(found[first][!duplicated(chosen[first])])
}

# A row for each cluster of `mode`, as far apart as in the array contracted by `labels`.
contracted_points <- function(cells, modes, labels, mode, runtime) {
  counts <- cluster_counts(labels)
  if (prod(counts) > 4 * small_array) {
    return(cluster_means(modes$coordinates[[mode]], labels[[mode]]))
  }
  slices <- unfold(block_means(cells$filled, labels, runtime)$means, mode)
  repeats <- c(Reduce(outer, lapply(labels[-mode], tabulate)))
  slices <- replace(slices, is.na(slices), 0) * rep(sqrt(repeats), each = nrow(slices))
  leading_scores(slices, max(tuning$most_nodes %/% counts[mode], tuning$most_axes), runtime)
}

# The graph of the slices: that of the groups between their first slices, and a star from each to
# the others of its `group`. An edge of a star carries its slice's deviation from the group, and its
# share of the group's pull. With a weight of `reach` beyond that share, it holds.
with_stars <- function(graph, group, reach) {
  if (is.null(graph)) graph <- complete_graph(1)
  roots <- first_members(group)
  others <- which(duplicated(group))
  shares <- node_degrees(graph, length(roots)) / tabulate(group)
  stars <- list(i = roots[group[others]], j = others, weight = reach + shares[group[others]])
  list2DF(Map(c, between_firsts(graph, group), stars))
}

between_firsts <- function(graph, group) {
  firsts <- first_members(group)
  ends <- list(firsts[graph$i], firsts[graph$j])
  list(i = do.call(pmin, ends), j = do.call(pmax, ends), weight = graph$weight)
}

# As if each slice that a node stands for had dealt out its own weight.
weigh_by_size <- function(graph, sizes) {
  graph$weight <- graph$weight * (sizes[graph$i] + sizes[graph$j]) / 2
  graph
}

# The squared loss of these cells stands in for Huber's.
tamed_target <- function(cells) {
  if (is.finite(cells$preparation$threshold)) cells$evidence else cells$target
}

# No slice's slope of the loss at the minimiser is longer than that of the whole array at zero.
largest_load <- function(cells, runtime) {
  threshold <- cells$preparation$threshold
  if (is.finite(threshold) && !solves_tamed(cells$x, cells$preparation)) {
    return(threshold * sqrt(cell_count(cells$x)))
  }
  # No cell weighs more than all of them together.
  heaviest <- if (is_weighted(cells$x)) cell_count(cells$x) - cells$n_missing else 1
  is_standard <- cells$n_missing == 0 && !is.finite(threshold)
  sqrt(heaviest * if (is_standard) cell_count(cells$x) else total_squares(cells$target, runtime))
}

# The weights that a fit of `cells` would use.
build_weights <- function(cells, settings, runtime) {
  weights <- fixed_weights(cells, settings, runtime)
  if (!is.null(weights)) {
    return(weights)
  }
  modes <- new_modes(cells, settings, runtime)
  choice <- new_choice(cells, modes, settings, NULL, runtime)
  set_penalties(cells, modes, choice, settings, runtime)$weights
}

# For each edge of a `graph` of the groups, which are the cut `joined` of a `tree`: the share of
# them that are still apart just before the tree fuses its ends.
fusion_order <- function(graph, tree, joined) {
  firsts <- first_members(joined)
  apart <- rep(length(firsts), nrow(graph))
  for (count in rev(seq_along(firsts))[-1]) {
    labels <- cpp_cut_tree(tree$merge, count)[firsts]
    apart[labels[graph$i] != labels[graph$j]] <- count
  }
  apart / length(firsts)
}
