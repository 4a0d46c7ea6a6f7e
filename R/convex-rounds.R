# Where several modes are left to fuse, each one's fusions depend on the others'.

# Solves the joint problem roughly, raises the penalty of each `open` mode that comes out finer than
# its `labels` and lowers that of each that comes out coarser. Returns the `parts` of the best
# round.
adjust_penalties <- function(parts, open, cells, labels, settings, runtime) {
  groups <- lapply(parts, `[[`, "group")
  counts <- cluster_counts(groups)
  # The open modes' edges share the noise of what is left of a slice.
  for (d in open) {
    noise <- sqrt(prod(counts[-d]) * counts[d] / length(groups[[d]])) / length(open)
    parts[[d]]$gamma <- max(parts[[d]]$gamma, min(noise, parts[[d]]$last / 2))
  }
  if (prod(counts) > tuning$most_blocks) {
    return(parts)
  }
  blocks <- contract_cells(tamed_target(cells), groups, runtime)
  blocks$counts <- Reduce(outer, lapply(groups, tabulate)) + 0
  blocks$means[is.na(blocks$means)] <- 0
  scores <- function(found) vapply(open, function(d) agreement(found[[d]], labels[[d]]), 1)
  hoped <- scores(lapply(parts, function(part) part$level[part$group]))
  pairs <- function(labels) vapply(labels[open], function(own) sum(tabulate(own)^2), 1)
  best <- list(score = -Inf)
  strides <- rep(log(1.5), length(open))
  turns <- 0 * strides
  for (round in 1:10) {
    found <- solve_roughly(parts, blocks, settings, runtime)
    score <- sum(scores(found))
    if (score > best$score) best <- list(score = score, parts = parts, found = found)
    is_short <- scores(found) < hoped - 0.02
    if (!any(is_short)) break
    wanted <- is_short * ifelse(pairs(found) < pairs(labels), 1, -1)
    strides <- ifelse(wanted * turns < 0, strides / 2, strides)
    turns <- ifelse(is_short, wanted, turns)
    raise <- function(part, step) replace(part, "gamma", part$gamma * exp(step))
    parts[open] <- Map(raise, parts[open], wanted * strides)
  }
  Map(function(part, own) {
    replace(part, "level", list(renumber(own[!duplicated(part$group)])))
  }, best$parts, best$found)
}

# The labels of the slices at each part's own penalty.
solve_roughly <- function(parts, blocks, settings, runtime) {
  graphs <- lapply(parts, function(part) {
    if (!is.null(part$graph)) between_firsts(scale_graph(part$graph, part$gamma), part$group)
  })
  problem <- list(
    target = blocks, graphs = graphs, fine = lapply(parts, `[[`, "group"), threshold = Inf,
    tie = settings$tie, control = coco_control(tol = 3e-4, max_iter = 2000, progress = FALSE)
  )
  with_solver(problem, runtime, function(solver) solver$attempt(1))$labels
}
