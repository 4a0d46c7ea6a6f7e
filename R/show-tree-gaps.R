# A tree as a row of leaves, with a join in each gap between neighbours.
# Trees in this form are spliced by concatenation, and their ties can be broken in any way.

# The leaves in `order`, and for each gap the row of `merge` that closes it.
tree_row <- function(merge) {
  start <- node_starts(merge)
  list(
    order = order(start[seq_len(nrow(merge) + 1)]), joins = order(start[child_nodes(merge)[, 2]])
  )
}

# The `merge` matrix that closes the gaps between `leaves` in the order `gaps`.
close_gaps <- function(leaves, gaps) {
  merge <- matrix(0L, length(gaps), 2)
  # These two hold at both ends of each stretch of joined leaves.
  node <- -leaves
  other_end <- seq_along(leaves)
  for (i in seq_along(gaps)) {
    sides <- gaps[i] + 0:1
    merge[i, ] <- node[sides]
    ends <- other_end[sides]
    node[ends] <- i
    other_end[ends] <- ends[2:1]
  }
  merge
}

# Ranks 1, 2, 1, 4, 1, 2, 1, 8, ... along the gaps of each height. Closing them in that order joins
# pairs, then pairs of pairs, so that n tied leaves lie only log n deep.
pairing_ranks <- function(heights) {
  place <- stats::ave(seq_along(heights), match(heights, heights), FUN = seq_along)
  bitwAnd(place, -place)
}

# Regroups the merges of each height at which they form a chain of over `longest`. R's functions for
# dendrograms recurse, and overflow on deep trees. The height at which two leaves meet is kept.
shorten_chains <- function(tree, longest = 30) {
  chain <- rep(1, length(tree$height))
  for (i in seq_along(chain)) {
    below <- tree$merge[i, tree$merge[i, ] > 0]
    chain[i] <- 1 + max(0, chain[below[tree$height[below] == tree$height[i]]])
  }
  row <- tree_row(tree$merge)
  heights <- tree$height[row$joins]
  ranks <- ifelse(heights %in% tree$height[chain > longest], pairing_ranks(heights), row$joins)
  list(merge = close_gaps(row$order, order(heights, ranks)), height = tree$height)
}

# The tree of only the leaves `kept`, which meet at the heights they did. In `merge` they are
# numbered anew, in rising order. Its `order` lists them by their old numbers.
keep_leaves <- function(tree, kept) {
  places <- which(tree$order %in% kept)
  if (length(places) == length(tree$order)) {
    return(tree)
  }
  leaves <- tree$order[places]
  if (is.null(tree$merge) || length(leaves) == 1) {
    return(list(order = leaves))
  }
  joins <- tree_row(tree$merge)$joins
  joins <- mapply(function(from, to) max(joins[from:to]), places[-length(places)], places[-1] - 1)
  list(
    merge = close_gaps(match(leaves, sort(leaves)), order(joins)),
    height = tree$height[sort(joins)], order = leaves
  )
}
