# The search for the checkerbox that fits best. It sees the array only through block sums.

# The array `x`, its number of `observed` cells, their `mean`, their `squares` about it, and the
# `sums(labels)` about it. Sums are remembered, since several starts soon ask for the same.
new_evidence <- function(x, runtime) {
  whole <- one_block(x)
  all <- block_means(x, whole, runtime)
  known <- utils::hashtab()
  sums <- function(labels) {
    if (is.null(known[[labels]])) {
      blocks <- block_sums(x, labels, runtime)
      blocks$sums <- blocks$sums - all$means[1] * blocks$counts
      if (length(blocks$sums) > 1e5) {
        return(blocks)
      }
      utils::sethash(known, labels, blocks)
    }
    known[[labels]]
  }
  list(
    x = x, observed = all$counts[1], mean = all$means[1], sums = sums,
    is_even = all$counts[1] == cell_count(x) && !is_weighted(x),
    squares = block_squares(x, whole, all$means, runtime)[1]
  )
}

# The best labels found from any of `starts`. Slices of the `movable` modes change cluster, and the
# `free` modes change their count too. Members settle first, or a poor cut would be merged away
# before it could improve.
search_blocks <- function(evidence, starts, movable, free, runtime) {
  if (length(movable) == 0 || evidence$squares <= 1e-20 * evidence$observed) {
    return(starts[[1]])
  }
  runtime$tick("Searching for blocks")
  settled <- descend_blocks(starts, evidence, movable, NULL, runtime)
  found <- descend_blocks(lapply(settled, `[[`, "labels"), evidence, movable, free, runtime)
  found[[which.min(vapply(found, `[[`, 1, "score"))]]$labels
}

# From each of `starts`, improves one mode at a time until none gains. They go in step, so that one
# pass serves them all.
descend_blocks <- function(starts, evidence, movable, free, runtime) {
  is_read <- storage(evidence$x)$is_read
  states <- lapply(unique(starts), function(labels) list(labels = labels, settled = 0))
  for (d in rep(movable[order(dim(evidence$x)[movable])], tuning$block_sweeps[1 + is_read])) {
    open <- vapply(states, `[[`, 1, "settled") < length(movable)
    if (!any(open)) break
    tables <- lapply(states[open], function(own) slices_apart(own$labels, d))
    read_blocks_ahead(evidence$x, tables, runtime)
    states[open] <- lapply(states[open], improve_mode, d, evidence, d %in% free, runtime)
  }
  states
}

# `settled` counts the modes in a row that have been improved and left as they are since.
improve_mode <- function(state, d, evidence, is_free, runtime) {
  labels <- state$labels
  slices <- evidence$sums(slices_apart(labels, d))
  counts <- t(unfold(slices$counts, d))
  if (evidence$is_even) counts <- counts[, 1, drop = FALSE]
  best <- cpp_improve_mode(
    t(unfold(slices$sums, d)), counts, evidence$squares, evidence$observed, labels[[d]], is_free,
    runtime
  )
  list(
    labels = replace(labels, d, list(best$labels)),
    settled = if (identical(best$labels, labels[[d]])) state$settled + 1 else 1,
    score = best$score + sum(vapply(labels[-d], label_cost, 1))
  )
}

# Twice the length of a code for the labels.
label_cost <- function(labels) {
  sizes <- tabulate(labels)
  2 * sum(sizes * log(length(labels) / sizes))
}
