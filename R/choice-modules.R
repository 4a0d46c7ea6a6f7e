# The modules of a following mode: slices that differ between the leaders' clusters in the same way.

# How the distinct slices of `mode` differ between the clusters of the `leaders`, in `labels`:
# * `points`: each slice's means in those clusters less its overall mean, times the root of their
#   sizes. Other modes keep their slices apart, as far as memory allows. In a short mode, which
#   `has_levels`, the last column is that overall mean, so that the block means describe its slices.
# * `noise`: the sum of squares that noise alone gives each of those.
# * `p`: the chance that noise gives one as large, and `p_unlike` one as far from their mean.
slice_profiles <- function(x, labels, leaders, mode, runtime) {
  labels[[mode]] <- seq_len(dim(x)[mode])
  blocks <- block_means(x, labels, runtime)
  within <- sum_by_slice(block_squares(x, labels, blocks$means, runtime), mode)
  points <- unfold(profile_cells(blocks, leaders, runtime), mode)
  levels <- if (nrow(points) < tuning$fewest_slices) slice_levels(blocks, mode)
  filled <- 1 * (blocks$counts > 0)
  pooled <- block_sums(filled, pool_modes(filled, leaders), runtime)$sums
  between <- sum_by_slice(filled, mode) - sum_by_slice(1 * (pooled > 0), mode)
  spare <- sum_by_slice(cell_counts(x, labels, runtime, blocks) - filled, mode)
  # A few cells say little of a slice's variance, so the others lend it some.
  usual <- stats::median((within / spare)[spare > 0])
  spare <- spare + tuning$lent_cells
  variance <- (within + tuning$lent_cells * max(usual, 0, na.rm = TRUE)) / spare + 1e-12
  chance <- function(squares) {
    freedom <- pmax(between, 1)
    stats::pf(squares / freedom / variance, freedom, spare, lower.tail = FALSE)
  }
  # More evidence makes a profile surer, but no larger.
  counts <- unfold(blocks$counts, mode)
  shown <- points * sqrt(pmin(rep(colMeans(counts), each = nrow(counts)) / counts, 1))
  shown <- leading_scores(replace(shown, counts == 0, 0), tuning$profile_axes, runtime)
  list(
    points = cbind(shown, levels), has_levels = !is.null(levels), noise = between * variance,
    p = chance(rowSums(points^2)), p_unlike = chance(rowSums(centre_columns(points)^2))
  )
}

slice_levels <- function(blocks, mode) {
  cells <- sum_by_slice(blocks$counts, mode)
  means <- sum_by_slice(blocks$means * blocks$counts, mode) / pmax(cells, 1e-300)
  (means - mean(means)) * sqrt(mean(cells))
}

# The labels that pool all slices of each of `modes`, and keep the others apart.
pool_modes <- function(x, modes) replace(lapply(dim(x), seq_len), modes, one_block(x)[modes])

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

# The survey of a following mode. Its `members` are the slices outside the background, or all
# slices where a count was `told`, and its tree is the convex path of their profiles.
survey_profiles <- function(profiles, told, runtime) {
  members <- if (!told && !profiles$has_levels) which(discoveries(profiles$p))
  if (length(members) == 0) members <- seq_along(profiles$p)
  view <- plain_view(profiles$points[members, , drop = FALSE])
  most <- if (told) tuning$most_nodes else tuning$module_nodes
  c(grow_tree(pick_nodes(view, most, runtime), runtime), list(members = members))
}

# The `labels` of a following mode, and the `survey` whose tree they cut. Slices that do not differ
# by themselves are parted only if some profile is clearly unlike the rest.
find_modules <- function(profiles, verdict, k, kept, runtime) {
  n <- length(profiles$p)
  is_flat <- max(verdict$labels) == 1 && min(profiles$p_unlike) > tuning$unlike / n
  found <- list(labels = rep(1L, n))
  if (!is_flat && any(discoveries(profiles$p))) {
    survey <- survey_profiles(profiles, FALSE, runtime)
    labels <- replace(integer(n), survey$members, fewest_modules(profiles, survey, kept, runtime))
    # The discoveries that are false lie at the rim of the background, and can make a module.
    share <- stats::ave(profiles$p, labels, FUN = function(p) 2 * n * stats::median(p) / length(p))
    labels[share > tuning$chance_module & !profiles$has_levels] <- 0L
    found <- list(labels = renumber(labels), survey = survey)
  }
  if (is.na(k) || k == max(found$labels)) {
    return(found)
  }
  survey <- survey_profiles(profiles, TRUE, runtime)
  list(labels = cut_modules(k, profiles, survey, runtime), survey = survey)
}

# Modules need no gaps between them. So of the cuts into `k`, which pass over more or fewer strays,
# the best is the one that keeps most of the members' differences.
cut_modules <- function(k, profiles, survey, runtime) {
  cuts <- lapply(tuning$stray_shares, function(share) cut_survey(survey, k, runtime, share))
  points <- profiles$points[survey$members, , drop = FALSE]
  cuts[[which.max(vapply(cuts, function(labels) between_squares(points, labels), 1))]]
}

# The first cut of the tree that keeps the share `kept` of the members' differences, and of their
# levels if they have any.
fewest_modules <- function(profiles, survey, kept, runtime) {
  points <- profiles$points[survey$members, , drop = FALSE]
  noise <- sum(profiles$noise[survey$members])
  parts <- list(points[, seq_len(ncol(points) - profiles$has_levels), drop = FALSE], points)
  share <- function(labels) {
    min(vapply(parts, function(own) {
      between_squares(own, labels) / max(sum(own^2) - noise, 1e-300)
    }, 1))
  }
  labels <- rep(1L, nrow(points))
  for (k in seq_len(min(tuning$most_modules - 1, nrow(survey$points)))[-1]) {
    more <- cut_modules(k, profiles, survey, runtime)
    if (is_enough(share(labels), share(more), kept)) break
    labels <- more
  }
  labels
}

# Given the share of the differences that is kept `now`, and with one cluster `more`.
is_enough <- function(now, more, kept = tuning$kept) {
  now >= kept & pmin(more, 1) - now < tuning$least_gain
}

# The largest cluster in which hardly a slice differs, or NA. Some slices must.
find_background <- function(profiles, labels) {
  if (is.null(profiles)) {
    return(NA_integer_)
  }
  differing <- c(cluster_means(1 * discoveries(profiles$p), labels))
  flat <- which(differing <= tuning$background[1] & max(differing) > tuning$background[2])
  c(flat[which.max(tabulate(labels)[flat])], NA_integer_)[1]
}
