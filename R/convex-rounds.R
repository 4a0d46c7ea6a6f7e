# Balancing the modes' penalties against each other.
#
# Each penalty was first read off its mode's own path, as if the other modes had fused already. In
# the joint problem they fuse at the same time, which shifts the point at which each does. So the
# joint problem is solved roughly a few times. A mode that comes out finer than its chosen `labels`
# gets a higher penalty, and one that comes out coarser a lower.

# The `parts` of the best round. The modes that are `open` have a penalty to set.
balance_penalties <- function(parts, open, cells, labels, settings, runtime) {
  groups <- lapply(parts, `[[`, "group")
  counts <- cluster_counts(groups)
  if (length(open) < 2) {
    return(parts)
  }
  # A penalty must first overcome the noise that is left in a group's slice.
  for (d in open) {
    noise <- sqrt(prod(counts[-d]) * counts[d] / length(groups[[d]])) / length(open)
    parts[[d]]$gamma <- max(parts[[d]]$gamma, min(noise, parts[[d]]$last / 2))
  }
  if (prod(counts) > tuning$most_rough_blocks) {
    return(parts)
  }
  blocks <- contract_cells(tamed_target(cells), groups, runtime)
  blocks$means[is.na(blocks$means)] <- 0
  of_slices <- function(levels) Map(`[`, levels[open], groups[open])
  scores <- function(levels) mapply(likeness, of_slices(levels), labels[open])
  pairs <- function(labels) vapply(labels, function(own) sum(tabulate(own)^2), 1)
  hoped <- scores(lapply(parts, `[[`, "level"))
  best <- list(score = -Inf)
  strides <- rep(log(tuning$penalty_stride), length(open))
  turns <- 0 * strides
  for (round in seq_len(tuning$penalty_rounds)) {
    found <- solve_roughly(parts, blocks, settings, runtime)
    score <- scores(found)
    if (sum(score) > best$score) best <- list(score = sum(score), parts = parts, found = found)
    is_short <- score < hoped - tuning$penalty_slack
    if (!any(is_short)) break
    lacks <- mapply(function(own, chosen) {
      length(core_clusters(own, chosen)) < max(chosen)
    }, of_slices(found), labels[open])
    wanted <- is_short * ifelse(!lacks & pairs(of_slices(found)) < pairs(labels[open]), 1, -1)
    strides <- ifelse(wanted * turns < 0, strides / 2, strides)
    turns <- ifelse(is_short, wanted, turns)
    raise <- function(part, step) replace(part, "gamma", part$gamma * exp(step))
    parts[open] <- Map(raise, parts[open], wanted * strides)
  }
  Map(replace, best$parts, "level", lapply(best$found, list))
}

# The labels of the groups at each part's own penalty.
solve_roughly <- function(parts, blocks, settings, runtime) {
  groups <- lapply(parts, function(part) sort(part$group))
  graphs <- Map(function(part, group) {
    if (!is.null(part$graph)) between_firsts(scale_graph(part$graph, part$gamma), group)
  }, parts, groups)
  problem <- list(
    target = blocks, graphs = graphs, fine = groups, threshold = Inf, tie = settings$tie,
    control = coco_control(tuning$rough_tol, tuning$rough_iterations, progress = FALSE)
  )
  labels <- with_solver(problem, runtime, function(solver) solver$attempt(1))$labels
  Map(function(own, group) own[!duplicated(group)], labels, groups)
}
