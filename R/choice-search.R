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
  settled <- lapply(unique(starts), descend_blocks, evidence, movable, NULL, runtime)
  starts <- unique(lapply(settled, `[[`, "labels"))
  found <- lapply(starts, descend_blocks, evidence, movable, free, runtime)
  found[[which.min(vapply(found, `[[`, 1, "score"))]]$labels
}

# Improves one mode at a time, until none gains.
descend_blocks <- function(labels, evidence, movable, free, runtime) {
  settled <- 0
  for (d in rep(movable[order(lengths(labels)[movable])], 30)) {
    slices <- evidence$sums(replace(labels, d, list(seq_along(labels[[d]]))))
    counts <- t(unfold(slices$counts, d))
    if (evidence$is_even) counts <- counts[, 1, drop = FALSE]
    best <- cpp_improve_mode(
      t(unfold(slices$sums, d)), counts, evidence$squares, evidence$observed, labels[[d]],
      d %in% free, runtime
    )
    settled <- if (identical(best$labels, labels[[d]])) settled + 1 else 1
    labels[[d]] <- best$labels
    score <- best$score + sum(vapply(labels[-d], label_cost, 1))
    if (settled == length(movable)) break
  }
  list(labels = labels, score = score)
}

# Twice the length of a code for the labels.
label_cost <- function(labels) {
  sizes <- tabulate(labels)
  2 * sum(sizes * log(length(labels) / sizes))
}
