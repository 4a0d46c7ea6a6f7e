# Giving tied modes one partition, and one share of the work.

# Gives tied modes the coarsest partition that is as fine as each of theirs.
tie_labels <- function(labels, tie) {
  if (length(tie) > 0) labels[tie] <- list(Reduce(meet_labels, unique(labels[tie])))
  labels
}

# Tied objects count as fused once their slices are equal in each of the tied modes.
tie_step <- function(step, tie) {
  if (length(tie) == 0) {
    return(step)
  }
  labels <- tie_labels(step$labels, tie)
  if (!is.null(step$centres)) {
    parents <- Map(function(old, new) old[!duplicated(new)], step$labels, labels)
    step$centres <- expand_blocks(step$centres, parents)
  }
  step$labels <- labels
  step
}

# A list with `work(mode)` for each of `modes` and NULL elsewhere. Tied modes share one result.
for_modes <- function(modes, order, tie, work) {
  tie <- intersect(tie, modes)
  results <- vector("list", order)
  own <- setdiff(modes, tie[-1])
  results[own] <- lapply(own, work)
  results[tie] <- results[tie[1]]
  results
}

# The modes that share a partition with `mode`, itself included.
roles_of <- function(mode, tie) if (mode %in% tie) tie else mode
