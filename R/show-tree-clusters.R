# A tree whose main branches are the fit's clusters, by Ward's method within and between them.
# The helpers hold a tree as its leaves in `order`, and the `heights` at which neighbours join.

cluster_tree <- function(fit, mode) {
  clusters <- unname(fit$clusters[[mode]])
  n <- length(clusters)
  in_sequence <- sequence_kept(fit, mode)
  path_tree <- fit$stages$modes$trees[[mode]]
  slices <- if (in_sequence[["within"]]) seq_len(n) else leaf_order(path_tree$merge)
  points <- fit_points(fit, mode)[slices, , drop = FALSE]
  finer <- unname(coco_clusters(fit, 2)[[mode]])
  row <- join_groups(points, rep(1, n), clusters[slices], in_sequence, finer[slices])
  leaves <- slices[row$order]
  # Square roots spread out the low joins. Rounding ties those that differ only by numerical error.
  heights <- sqrt(round(row$heights / max(row$heights, .Machine$double.xmin), 6))
  gaps <- order(diff(clusters[leaves]) != 0, heights, pairing_ranks(heights))
  untied <- heights[gaps] + 0.01 * seq_along(gaps) / n
  list(merge = close_gaps(leaves, gaps), height = untied / max(untied))
}

# A tree within each group of `points`, and above them all a tree of the groups. A point stands for
# `sizes` slices. `in_sequence` says whether only neighbours may join, `within` and `between`. The
# `finer` groups stay together too.
join_groups <- function(points, sizes, groups, in_sequence, finer = groups) {
  force(finer)
  groups <- match(groups, unique(groups))
  inner <- lapply(unname(split(seq_along(groups), groups)), function(members) {
    own <- points[members, , drop = FALSE]
    row <- if (all(finer[members] == finer[members[1]])) {
      join_points(own, sizes[members], in_sequence[["within"]])
    } else {
      are_runs <- !is.unsorted(renumber(finer[members]))
      kept <- in_sequence[["within"]] & c(within = TRUE, between = are_runs)
      join_groups(own, sizes[members], finer[members], kept)
    }
    list(order = members[row$order], heights = row$heights)
  })
  totals <- as.vector(rowsum(sizes, groups))
  outer <- join_points(rowsum(points * sizes, groups) / totals, totals, in_sequence[["between"]])
  inner <- inner[outer$order]
  below <- lapply(inner, `[[`, "heights")
  lift <- max(1.3 * max(unlist(below), 0) - outer$heights, 0)
  list(
    order = unlist(lapply(inner, `[[`, "order")),
    heights = unlist(Map(c, below, c(as.list(outer$heights + lift), list(NULL))))
  )
}

# The cost is quadratic, so a long list, in which similar points lie together, is joined in pieces.
join_points <- function(points, sizes, in_sequence, most = 2000) {
  n <- nrow(points)
  if (n > most) {
    pieces <- ceiling(seq_len(n) / sqrt(n))
    return(join_groups(points, sizes, pieces, c(within = in_sequence, between = in_sequence)))
  }
  if (in_sequence || n < 3) {
    return(list(order = seq_len(n), heights = join_neighbours(points, sizes)))
  }
  distances <- stats::dist(points) * sqrt(2 / stats::as.dist(outer(1 / sizes, 1 / sizes, "+")))
  tree <- stats::hclust(distances, "ward.D2", members = sizes)
  row <- tree_row(tree$merge)
  list(order = row$order, heights = tree$height[row$joins])
}

# The heights of the gaps when Ward's method may join only adjacent stretches of points.
join_neighbours <- function(points, sizes) {
  # A stretch keeps its centre, its size and its other end at both of its ends.
  other_end <- seq_along(sizes)
  cost <- function(gap) {
    sqrt(2 * sum((points[gap, ] - points[gap + 1, ])^2) / sum(1 / sizes[gap + 0:1]))
  }
  heights <- costs <- vapply(seq_len(length(sizes) - 1), cost, numeric(1))
  reached <- 0
  for (step in seq_along(costs)) {
    gap <- which.min(costs)
    heights[gap] <- reached <- max(reached, costs[gap])
    costs[gap] <- Inf
    sides <- gap + 0:1
    ends <- other_end[sides]
    centre <- colSums(points[sides, , drop = FALSE] * sizes[sides]) / sum(sizes[sides])
    points[ends, ] <- rep(centre, each = 2)
    sizes[ends] <- sum(sizes[sides])
    other_end[ends] <- ends[2:1]
    for (open in ends - 1:0) if (open >= 1 && open <= length(costs)) costs[open] <- cost(open)
  }
  heights
}
