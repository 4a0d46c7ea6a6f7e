# Tests of one variable against the clusters. Each gives an `effect`, a `p.value` and its name as
# `test`. Groups and clusters are numbered from 1 without gaps, and nothing is NA.

# Cochran's rule: the fewest slices that each cell must expect for the chi-squared approximation.
least_expected <- 5

test_groups <- function(groups, clusters) {
  counts <- table(groups, clusters)
  n <- length(groups)
  expected <- outer(rowSums(counts), colSums(counts)) / n
  statistic <- sum((counts - expected)^2 / expected)
  df <- prod(dim(counts) - 1)
  effect <- beyond_chance(statistic, df * n / (n - 1), n * (min(dim(counts)) - 1))
  if (min(expected) >= least_expected) {
    p <- stats::pchisq(statistic, df, lower.tail = FALSE)
    return(list(effect = effect, p.value = p, test = "chi-squared"))
  }
  p <- with_fixed_seed(stats::fisher.test(
    counts,
    conf.int = FALSE, simulate.p.value = df > 1, B = shuffle_count(length(counts))
  ))$p.value
  list(effect = effect, p.value = min(p, 1), test = if (df > 1) "Fisher, simulated" else "Fisher")
}

# Ranks have lighter tails than the normal, so small clusters do the approximation no harm unless
# most values tie. A shuffle then need only place the other values.
test_numbers <- function(values, clusters) {
  n <- length(values)
  sizes <- tabulate(clusters)
  ranks <- rank(values)
  ranks <- ranks - ranks[which.max(tabulate(match(ranks, ranks)))]
  others <- ranks[ranks != 0]
  correction <- sum(ranks)^2 / n
  between <- function(ranks, clusters) {
    sum(rowsum(ranks, clusters, reorder = FALSE)^2 / sizes[unique(clusters)])
  }
  observed <- between(ranks, clusters)
  statistic <- (observed - correction) / stats::var(ranks)
  effect <- beyond_chance(statistic, length(sizes) - 1, n - 1)
  share <- length(others) / n
  if (n >= 30 && (share >= 0.5 || share * min(sizes) >= least_expected)) {
    p <- stats::pchisq(statistic, length(sizes) - 1, lower.tail = FALSE)
    return(list(effect = effect, p.value = p, test = "Kruskal-Wallis"))
  }
  shuffled <- with_fixed_seed(replicate(
    shuffle_count(n), between(others, clusters[sample.int(n, length(others))])
  ))
  p <- mean(c(TRUE, shuffled >= observed * (1 - 1e-12)))
  list(effect = effect, p.value = p, test = "Kruskal-Wallis, simulated")
}

# Where a squared `statistic` lies between its mean over all shuffles and the `most` it can be.
beyond_chance <- function(statistic, chance, most) {
  sqrt(min(max((statistic - chance) / (most - chance), 0), 1))
}

# Fewer shuffles where each one handles many `values`.
shuffle_count <- function(values) min(max(5e7 %/% values, 999), 9999)
