# Walks over the `merge` matrix of a tree. They loop, because it can be as deep as it has leaves.

# `merge` with the leaves numbered 1 to n and the merges n + 1 to 2n - 1.
child_nodes <- function(merge) ifelse(merge < 0, -merge, merge + nrow(merge) + 1L)

# One value per node: `leaves` at the leaves, and `combine()` of its two children at a merge.
fold_tree <- function(merge, leaves, combine) {
  children <- child_nodes(merge)
  values <- c(leaves, leaves[-1])
  for (i in seq_len(nrow(merge))) values[length(leaves) + i] <- combine(values[children[i, ]])
  values
}

node_sizes <- function(merge) fold_tree(merge, rep(1, nrow(merge) + 1), sum)

# Puts first the child whose slices come earlier on average.
turn_branches <- function(merge) {
  position <- fold_tree(merge, as.double(seq_len(nrow(merge) + 1)), sum) / node_sizes(merge)
  children <- child_nodes(merge)
  turn <- position[children[, 1]] > position[children[, 2]]
  merge[turn, ] <- merge[turn, 2:1]
  storage.mode(merge) <- "integer"
  merge
}

# For each node, how many leaves lie before its first.
node_starts <- function(merge) {
  n <- nrow(merge) + 1
  children <- child_nodes(merge)
  sizes <- node_sizes(merge)
  start <- numeric(2 * n - 1)
  for (i in rev(seq_len(n - 1))) start[children[i, ]] <- start[n + i] + c(0, sizes[children[i, 1]])
  start
}

leaf_order <- function(merge) order(node_starts(merge)[seq_len(nrow(merge) + 1)])
