# The labels of slices, and how two sets of them compare.

renumber <- function(labels) match(labels, unique(labels))

# Renumbers by first appearance, and names the modes and slices after `x`.
label_slices <- function(labels, x) {
  named <- lapply(seq_along(labels), function(d) {
    stats::setNames(renumber(labels[[d]]), dimnames(x)[[d]])
  })
  stats::setNames(named, mode_names(x))
}

cluster_counts <- function(labels) as.integer(vapply(labels, max, 1))

# The clusters that two partitions cut each other into.
meet_labels <- function(a, b) {
  renumber(a + max(a) * as.double(b))
}

# The labels that put all slices of each mode in one cluster.
one_block <- function(x) lapply(dim(x), rep_len, x = 1L)

# The labels that make each slice of `mode` a block.
slice_blocks <- function(x, mode) replace(one_block(x), mode, list(seq_len(dim(x)[mode])))

# The adjusted Rand index of two label vectors that need no checks.
agreement <- function(a, b) {
  squares <- function(labels) sum(as.double(tabulate(labels))^2)
  rand_index(c(n = length(a), both = squares(meet_labels(a, b)), a = squares(a), b = squares(b)))
}

rand_index <- function(counts) {
  n <- counts[["n"]]
  pairs <- counts[c("both", "a", "b")] - n
  if (all(pairs == pairs[["both"]])) {
    return(1)
  }
  chance <- pairs[["a"]] * (pairs[["b"]] / (n * (n - 1)))
  (pairs[["both"]] - chance) / ((pairs[["a"]] + pairs[["b"]]) / 2 - chance)
}

# The commonest of the `labels` in each column of `nearest`, and of those the nearest.
vote <- function(labels, nearest) {
  votes <- matrix(labels[t(nearest)], ncol(nearest))
  support <- votes
  for (j in seq_len(ncol(votes))) support[, j] <- rowSums(votes == votes[, j])
  votes[cbind(seq_len(nrow(votes)), max.col(support, "first"))]
}

# The position of each cluster's first member.
first_members <- function(labels) match(seq_len(max(labels)), labels)

# One member of each cluster, those of larger clusters first.
members_by_size <- function(labels) first_members(labels)[order(-tabulate(labels))]
