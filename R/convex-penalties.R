# The default weights: one penalty per mode, set so that the joint solution has each mode's level.
#
# A mode that leads or is cut alone keeps the graph of its survey, which knows nothing of the chosen
# clusters. Only its penalty does. A mode that follows gets a graph of its modules.
#
# The slices of a group hang from its first by a star of edges that are proved to hold. So the
# solver needs only the array of the groups, and its certificate still covers the whole.

# * `weights`, and the `gamma` in standard units at which they give the chosen levels.
# * `groups`: per mode, the labels of the groups, which hold at any gamma from half of that on.
# * `guess`: the labels that the solution is expected to have.
set_penalties <- function(cells, modes, choice, settings, runtime) {
  runtime$tick("Setting the penalties")
  shape <- dim(cells$x)
  clustered <- which(lengths(modes$surveys) > 0)
  is_modules <- choice$follows | cluster_counts(choice$labels) == 1
  open <- setdiff(clustered, which(is_modules))
  most <- most_groups(modes$surveys[open])
  parts <- for_modes(clustered, length(shape), settings$tie, function(d) {
    part <- if (is_modules[d]) module_penalty else level_penalty
    part(cells, modes, choice$labels, d, most, runtime)
  })
  whole <- lengths(parts) == 0
  parts[whole] <- lapply(shape[whole], function(n) {
    list(group = seq_len(n), level = seq_len(n), is_exact = TRUE)
  })
  if (length(open) > 1 || !all(vapply(parts, `[[`, NA, "is_exact"))) {
    parts <- adjust_penalties(parts, open, cells, choice$labels, settings, runtime)
  }

  # Gamma keeps the scale that the paper's weights give it.
  totals <- vapply(parts[open], function(part) part$gamma * sum(part$graph$weight), 1)
  gamma <- if (length(open) > 0) exp(mean(log(totals / paper_total(shape, open)))) else 1
  reach <- largest_load(cells, runtime) / (gamma / 2)
  graphs <- vector("list", length(shape))
  graphs[settings$modes] <- list(complete_graph(1))
  graphs[clustered] <- lapply(parts[clustered], function(part) {
    with_stars(scale_graph(part$graph, part$gamma / gamma), part$group, reach)
  })
  ranks <- if (!identical(settings$rank, "none")) vapply(modes$coordinates, ncol, 1L)
  starred <- vapply(parts, function(part) anyDuplicated(part$group) > 0, NA) | is_modules
  tuned <- list(gamma = gamma * cells$preparation$scale, starred = starred)
  list(
    weights = new_weights(
      graphs, "adaptive", shape, mode_names(cells$x), ranks, dimnames(cells$x), tuned
    ),
    gamma = gamma, groups = lapply(parts, `[[`, "group"),
    guess = lapply(parts, function(part) part$level[part$group])
  )
}

# The most groups that each of some modes may keep, so that together they make a small array.
most_groups <- function(surveys) {
  counts <- sort(vapply(surveys, function(survey) length(survey$nodes), 1))
  left <- tuning$most_blocks / cumprod(c(1, counts))[seq_along(counts)]
  max(floor(left^(1 / rev(seq_along(counts)))), 2)
}

# These two give a mode's part:
# * `group`: each slice's group, and the `graph` of the groups.
# * `level`: the partition of the groups that the solution should have.
# * `gamma`: a penalty that gives it once the other modes have their `labels`, and the `last` that
#   does.
# * `is_exact`: was that found on all that is then left of the slices?

# The groups are the survey's nodes. If they are over `most`, those that fuse first on the mode's
# own path are joined: a round of the paper's reweighting, at a level far finer than the chosen one.
level_penalty <- function(cells, modes, labels, mode, most, runtime) {
  survey <- modes$surveys[[mode]]
  count <- min(length(survey$nodes), max(most, 3 * max(labels[[mode]])))
  joined <- cpp_cut_tree(survey$tree$merge, count)
  node <- node_of(survey)[cells$copy_of[[mode]]]
  group <- renumber(joined[node])
  graph <- weigh_by_size(survey$graph, tabulate(node))
  graph <- contract_graph(graph, group[match(seq_along(joined), node)])
  points <- contracted_points(cells, modes, replace(labels, mode, list(group)), mode, runtime)
  path <- fusion_levels(points, graph, runtime, tabulate(group), max(labels[[mode]]) - 1)
  best <- which.max(vapply(path$labels, function(level) agreement(level[group], labels[[mode]]), 1))
  first <- path$first[best]
  # A penalty also shrinks the differences between clusters, so it is no higher than need be.
  gamma <- min(sqrt(first * path$last[best]), 3 * first)
  list(
    group = group, graph = graph, level = path$labels[[best]], gamma = if (gamma > 0) gamma else 1,
    last = path$last[best], is_exact = attr(points, "is_exact")
  )
}

# The groups are the modules. They get a tenth of the least penalty at which the pulls on two
# neighbours could bring them together.
module_penalty <- function(cells, modes, labels, mode, most, runtime) {
  sizes <- tabulate(labels[[mode]])
  points <- contracted_points(cells, modes, labels, mode, runtime)
  graph <- weigh_by_size(list2DF(cpp_similarity_graph(points, 3, "adaptive", runtime)), sizes)
  pulls <- node_degrees(graph, length(sizes)) / sizes
  distances <- sqrt(rowSums((points[graph$i, , drop = FALSE] - points[graph$j, , drop = FALSE])^2))
  gammas <- distances / (pulls[graph$i] + pulls[graph$j])
  gamma <- if (any(gammas > 1e-9)) min(gammas[gammas > 1e-9]) / 10 else 1
  list(
    group = labels[[mode]], graph = graph, level = seq_along(sizes), gamma = gamma, is_exact = TRUE
  )
}

# As if each slice that a node stands for had dealt out its own weight.
weigh_by_size <- function(graph, sizes) {
  graph$weight <- graph$weight * (sizes[graph$i] + sizes[graph$j]) / 2
  graph
}

# A row for each cluster of `mode`, as far apart as in the array contracted by `labels`.
contracted_points <- function(cells, modes, labels, mode, runtime) {
  counts <- cluster_counts(labels)
  if (prod(counts) > 4 * small_array) {
    return(structure(cluster_means(modes$coordinates[[mode]], labels[[mode]]), is_exact = FALSE))
  }
  slices <- unfold(block_means(tamed_target(cells), labels, runtime)$means, mode)
  repeats <- c(Reduce(outer, lapply(labels[-mode], tabulate)))
  slices <- replace(slices, is.na(slices), 0) * rep(sqrt(repeats), each = nrow(slices))
  most <- max(tuning$most_blocks %/% counts[mode], 24)
  structure(leading_scores(slices, most, runtime), is_exact = min(dim(slices)) <= most)
}

# The squared loss of these cells stands in for Huber's.
tamed_target <- function(cells) {
  if (is.finite(cells$preparation$threshold)) cells$evidence else cells$target
}

node_degrees <- function(graph, nodes) {
  c(rowsum(c(graph$weight, graph$weight, numeric(nodes)), c(graph$i, graph$j, seq_len(nodes))))
}

# The graph of the slices: that of the nodes between their first slices, and a star from each to the
# others of its `group`. An edge of a star carries its slice's deviation from the group, and its
# share of the node's pull. With a weight of `reach` beyond that share, it holds.
with_stars <- function(graph, group, reach) {
  roots <- which(!duplicated(group))
  others <- which(duplicated(group))
  shares <- node_degrees(graph, length(roots)) / tabulate(group)
  stars <- list(i = roots[group[others]], j = others, weight = reach + shares[group[others]])
  list2DF(Map(c, between_firsts(graph, group), stars))
}

between_firsts <- function(graph, group) {
  firsts <- which(!duplicated(group))
  list(i = firsts[graph$i], j = firsts[graph$j], weight = graph$weight)
}

# No slice's slope of the loss at the minimiser is longer than that of the whole array at zero.
largest_load <- function(cells, runtime) {
  threshold <- cells$preparation$threshold
  if (is.finite(threshold)) {
    return(threshold * sqrt(cell_count(cells$x)))
  }
  sqrt(if (cells$n_missing > 0) total_squares(cells$target, runtime) else cell_count(cells$x))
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
