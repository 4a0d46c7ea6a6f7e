# The block model of measurements: a few clusters that leave only noise.

# Per mode, the `labels` of that model and whether they are `plain` blocks, or NULL
# where it does not hold. One of the `free` modes is searched, from `labels`, if a fine level
# leaves little but noise.
measured_blocks <- function(cells, modes, labels, free, tie, runtime) {
  shape <- lengths(cells$firsts)
  left <- function(d, labels, ...) {
    test_differ(cells, d, modes$precision[[d]], runtime, labels, ...)$ratio
  }
  cut <- function(d, k) {
    levels <- modes$surveys[[d]]$levels
    spread_labels(levels[[min(k, length(levels))]]$labels, modes$surveys[[d]])
  }
  searched <- Filter(function(d) {
    most <- most_blocks(shape, d)
    fine <- cut(d, max(min(most, shape[d] %/% 3), 2))
    most > 1 && left(d, fine, most = min(tuning$probe_cells)) <= tuning$nearly_noise
  }, free)
  found <- vector("list", length(shape))
  if (length(searched) == 0) {
    return(found)
  }
  # A weak mode may show only once the others are split, and noise must compete with no split.
  weak <- Filter(function(d) !has_gaps(modes$surveys[[d]]$levels), searched)
  starts <- lapply(c(1, tuning$block_starts), function(k) {
    replace(labels, weak, lapply(weak, cut, k))
  })
  starts <- c(list(labels), starts)
  evidence <- block_evidence(cells, labels, runtime, starts)
  labels <- search_blocks(evidence, starts, searched, searched, runtime)
  # Blocks that stand out only beside another mode's chance split fall with it.
  repeat {
    split <- searched[cluster_counts(labels[searched]) > 1]
    chance <- Filter(function(d) !blocks_stand_out(evidence, labels, d, runtime), split)
    if (length(chance) == 0) break
    labels[chance] <- lapply(chance, cut, 1)
  }
  found[split] <- lapply(split, function(d) {
    holds <- max(labels[[d]]) <= most_blocks(shape, d) && left(d, labels[[d]]) <= 1
    if (holds) merge_spread_blocks(evidence, labels, d)
  })
  if (length(unique(lapply(found[tie], `[[`, "labels"))) > 1) found[tie] <- list(NULL)
  found
}

# With more clusters than this, too little is left to show that it is noise.
most_blocks <- function(shape, mode) {
  floor(min(2 * shape[mode] / 3, prod(shape[-mode]) / 2, tuning$most_clusters))
}

# The cells that the search sees. One wild cell makes a perfect block, so the most extreme ones
# are pulled in. The search will begin at the `starts`.
block_evidence <- function(cells, labels, runtime, starts = list(labels)) {
  x <- cells$distinct$evidence
  if (is.finite(cells$preparation$threshold)) x <- tame_within_blocks(cells, labels, runtime)
  probe <- dense_cells(keep_slices(x, probe_index(dim(x), 1e5), runtime), runtime)
  if (sum(!is.na(probe)) >= 100 && !is_weighted(x)) {
    ends <- c(tuning$clamped, 1 - tuning$clamped)
    limits <- stats::quantile(probe, ends, na.rm = TRUE, names = FALSE, type = 1)
    x <- apply_steps(x, list(list(kind = "clamp", limits = limits)), runtime)
  }
  read_ahead(x, Reduce(function(a, b) Map(meet_labels, a, b), starts), runtime)
  new_evidence(x, runtime)
}

# Do the clusters of `mode` explain more than it costs to write them down? A block counts by its own
# variance if that is the larger, so that sparse cells and heavy tails cannot pass for one.
blocks_stand_out <- function(evidence, labels, mode, runtime) {
  blocks <- evidence$sums(labels)
  over_clusters <- function(values) {
    totals <- colSums(unfold(values, mode))
    refold(matrix(totals, max(labels[[mode]]), length(totals), TRUE), dim(values), mode)
  }
  counts <- pmax(over_clusters(blocks$counts), 1e-300)
  centres <- over_clusters(blocks$sums) / counts
  squares <- block_squares(evidence$x, labels, centres + evidence$mean, runtime)
  cells <- cell_counts(evidence$x, labels, runtime, blocks)
  pooled <- over_clusters(squares) / pmax(over_clusters(cells), 1)
  variances <- pmax(squares / pmax(cells, 1), pooled)
  noise <- pmax(blocks$counts * variances, 1e-300)
  means <- (max(labels[[mode]]) - 1) * prod(cluster_counts(labels[-mode]))
  gain <- sum((blocks$sums - blocks$counts * centres)^2 / noise)
  gain > label_cost(labels[[mode]]) + tuning$mean_cost * means
}

# For `refine = "blocks"`: the search alone, from `labels`, the choice and some cuts of all modes.
# The modes `told` keep their counts.
best_checkerbox <- function(cells, modes, labels, choice, told, settings, runtime) {
  # Moving the members of tied modes apart would change their count.
  fixed <- c(intersect(settings$tie, told), settings$ordered)
  movable <- setdiff(which(lengths(modes$surveys) > 0), fixed)
  parts_copies <- cluster_counts(labels) > lengths(cells$firsts)
  movable <- setdiff(movable, intersect(told, which(parts_copies)))
  free <- setdiff(movable, told)
  distinct <- function(all) Map(function(own, firsts) renumber(own[firsts]), all, cells$firsts)
  start <- distinct(replace(labels, free, choice$labels[free]))
  cuts <- lapply(tuning$block_starts, function(k) {
    replace(start, free, lapply(modes$surveys[free], cut_survey, k, runtime))
  })
  evidence <- block_evidence(cells, start, runtime)
  found <- search_blocks(evidence, c(list(start), cuts), movable, free, runtime)
  labels[movable] <- Map(`[`, found, cells$copy_of)[movable]
  tie_labels(labels, settings$tie)
}

# Blocks are plain if hardly a slice could belong to another. Thin cuts of a gradient never are.
# `scores` has a row for each slice, with its log-likelihood in each cluster.
is_plain <- function(scores) {
  odds <- exp(scores - scores[cbind(seq_len(nrow(scores)), max.col(scores, "first"))])
  mean(1 - 1 / rowSums(odds)) < tuning$overlap
}

# Moves slices of the `movable` modes to the cluster that fits them best under the block model.
polish_blocks <- function(cells, labels, movable, tie, runtime) {
  polished <- if (cells$noise$kind == "counts") {
    counts <- original_slices(cells, cells$firsts, runtime)
    if (length(movable) > 1) read_ahead(counts, labels, runtime)
    replace(labels, movable, for_modes(movable, length(labels), tie, function(d) {
      sums <- slice_table(counts, labels, roles_of(d, tie), runtime)
      likeliest_labels(sums, labels[d], runtime)$labels
    })[movable])
  } else {
    search_blocks(block_evidence(cells, labels, runtime), list(labels), movable, NULL, runtime)
  }
  polished[intersect(tie, movable)] <- polished[intersect(tie, movable)[1]]
  is_whole <- cluster_counts(polished) == cluster_counts(labels)
  replace(labels, is_whole, polished[is_whole])
}
