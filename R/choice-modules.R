# The modules of a following mode: slices that differ between the leaders' clusters in the same way.

# How the distinct slices of `mode` differ between the clusters of the `leaders`, in `labels`:
# * `points`: each slice's means in those clusters less its overall mean, times the root of their
#   sizes. Other modes keep their slices apart, as far as memory allows.
# * `noise`: the sum of squares that noise alone gives each of those.
# * `p`: the chance that noise gives one as large, and `p_unlike` one as far from their mean.
slice_profiles <- function(x, labels, leaders, mode, runtime) {
  labels[[mode]] <- seq_len(dim(x)[mode])
  blocks <- block_means(x, labels, runtime)
  within <- sum_by_slice(block_squares(x, labels, blocks$means, runtime), mode)
  points <- unfold(profile_cells(blocks, leaders, runtime), mode)
  filled <- 1 * (blocks$counts > 0)
  pooled <- block_sums(filled, pool_modes(filled, leaders), runtime)$sums
  between <- sum_by_slice(filled, mode) - sum_by_slice(1 * (pooled > 0), mode)
  spare <- sum_by_slice(blocks$counts - filled, mode)
  # A few cells say little of a slice's variance, so the others lend it two cells' worth.
  usual <- stats::median((within / spare)[spare > 0])
  variance <- (within + 2 * max(usual, 0, na.rm = TRUE)) / (spare + 2) + 1e-12
  chance <- function(squares) {
    freedom <- pmax(between, 1)
    stats::pf(squares / freedom / variance, freedom, spare + 2, lower.tail = FALSE)
  }
  list(
    points = leading_scores(points, tuning$most_axes + 10, runtime), noise = between * variance,
    p = chance(rowSums(points^2)), p_unlike = chance(rowSums(centre_columns(points)^2))
  )
}

# The labels that pool all slices of each of `modes`, and keep the others apart.
pool_modes <- function(x, modes) {
  replace(lapply(dim(x), seq_len), modes, lapply(dim(x)[modes], rep_len, x = 1L))
}

profile_cells <- function(blocks, leaders, runtime) {
  sums <- replace(blocks$means * blocks$counts, blocks$counts == 0, 0)
  pooled <- pool_modes(sums, leaders)
  pool <- function(values) block_sums(values, pooled, runtime)$sums
  overall <- pool(sums) / pool(blocks$counts)
  cells <- (blocks$means - expand_blocks(overall, pooled)) * sqrt(blocks$counts)
  replace(cells, blocks$counts == 0, 0)
}

# Which slices differ, at a false discovery rate that allows for the share that do (Storey, 2002).
discoveries <- function(p) {
  share_null <- min((1 + sum(p > 0.5)) / (length(p) / 2), 1)
  share_null * stats::p.adjust(p, "BH") < tuning$discoveries
}

# The slices within noise of zero are one cluster, and the others form the fewest modules that keep
# the share `kept` of their differences.
find_modules <- function(profiles, kept, runtime) {
  differs <- discoveries(profiles$p)
  labels <- integer(length(differs))
  if (any(differs)) {
    points <- profiles$points[differs, , drop = FALSE]
    signal <- max(sum(points^2) - sum(profiles$noise[differs]), 1e-300)
    share <- function(labels) between_squares(points, labels) / signal
    own <- rep(1L, nrow(points))
    while (max(own) < tuning$most_modules - 1) {
      more <- add_mean(points, own, runtime)
      if (max(more) == max(own) || is_enough(share(own), share(more), kept)) break
      own <- more
    }
    labels[differs] <- own
  }
  renumber(labels)
}

# Given the share of the differences that is kept `now`, and with one cluster `more`.
is_enough <- function(now, more, kept = tuning$kept) {
  now >= kept & pmin(more, 1) - now < tuning$least_gain
}

add_mean <- function(points, labels, runtime) cpp_add_mean(t(points), labels, runtime)

# The modules for each count up to `most`, where the user gives the count. No background is set
# apart.
module_levels <- function(profiles, most, runtime) {
  levels <- list(rep(1L, nrow(profiles$points)))
  for (k in seq_len(most - 1)) levels[[k + 1]] <- add_mean(profiles$points, levels[[k]], runtime)
  unique(levels)
}

# The largest cluster in which hardly a slice differs, or NA. Some slices must.
find_background <- function(profiles, labels) {
  if (is.null(profiles)) {
    return(NA_integer_)
  }
  differing <- c(cluster_means(1 * discoveries(profiles$p), labels))
  flat <- which(differing <= 0.2 & max(differing) > 0.5)
  c(flat[which.max(tabulate(labels)[flat])], NA_integer_)[1]
}
