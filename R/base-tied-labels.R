# Giving tied modes one partition.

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
