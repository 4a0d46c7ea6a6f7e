# k-means with the number of clusters chosen by the gap statistic of Tibshirani, Walther and
# Hastie (2001). cluster::clusGap() computes the same statistic, but on slices with thousands of
# cells it takes many times as long, since it cannot first reduce them to fewer columns.

# Checks the arguments once, and returns a function from a matrix to the labels of its rows.
new_kmeans <- function(k, references, ahead = 1) {
  k <- as_plain(k)
  if (length(k) == 0 || !is_whole(k) || any(k < 1)) {
    abort("{.arg k} must be whole numbers, 1 or more, such as {.code 1:8}, not {describe(k)}.")
  }
  references <- check_count(references, min = 2)
  function(rows) gap_kmeans(rows, sort(k), references, ahead)
}

gap_kmeans <- function(rows, k, references, ahead = 1) {
  rows <- scale(rows, scale = FALSE)
  rows <- rows / max(abs(rows), .Machine$double.xmin)
  points <- narrow(rows)
  # With every row on its own the gap is undefined, so that is never one choice among several.
  if (length(k) > 1) k <- pmin(k, max(nrow(rows) - 1, 1))
  k <- unique(pmin(k, sum(!duplicated(points))))
  if (length(k) > 1) k <- first_good_gap(points, uniform_references(rows, references), k, ahead)
  if (k == nrow(rows)) seq_len(k) else best_kmeans(points, k, starts = 100)$cluster
}

# The first of `k` that fits exactly, or that none of the next `ahead` beats by a standard error.
first_good_gap <- function(points, references, k, ahead) {
  gaps <- NULL
  for (i in seq_along(k)) {
    for (j in i:min(i + ahead, length(k))) {
      if (j > NROW(gaps)) gaps <- rbind(gaps, gap_statistic(points, references, k[j]))
      if (gaps[i, "unexplained"] <= 1e-12) {
        return(k[i])
      }
    }
    if (all(gaps[i, "gap"] >= gaps[i:j, "gap"] - gaps[i:j, "se"])) {
      return(k[i])
    }
  }
}

gap_statistic <- function(points, references, k) {
  spread <- function(rows) best_kmeans(rows, k, starts = 5)$tot.withinss
  seen <- spread(points)
  expected <- log(vapply(references, spread, 1))
  c(
    gap = mean(expected) - log(seen), se = stats::sd(expected) * sqrt(1 + 1 / length(expected)),
    unexplained = seen / sum(points^2)
  )
}

# Data without clusters: each column is uniform over the range of that column of `rows`.
uniform_references <- function(rows, count) {
  widths <- rep(apply(rows, 2, max) - apply(rows, 2, min), each = nrow(rows))
  draw <- function() narrow(matrix(widths * stats::runif(length(rows), -0.5, 0.5), nrow(rows)))
  replicate(count, draw(), simplify = FALSE)
}

# A start that has not converged only loses to the others, so its warning says nothing.
best_kmeans <- function(rows, k, starts) {
  suppressWarnings(stats::kmeans(rows, k, iter.max = 50, nstart = starts))
}

# Rows at the same distances from each other, with no more columns than rows. Equal rows stay equal.
narrow <- function(rows) {
  if (ncol(rows) <= nrow(rows)) {
    return(rows)
  }
  points <- gram_root(tcrossprod(rows))
  if (!anyDuplicated(rows[, 1])) {
    return(points)
  }
  # Ties are read from the rows themselves, because a BLAS may round equal products differently.
  group <- group_rows(split(rows, col(rows)))
  points[match(group, group), , drop = FALSE]
}

# A matrix `root` such that tcrossprod(root) is `gram`.
gram_root <- function(gram) {
  spectrum <- eigen(gram, symmetric = TRUE)
  spectrum$vectors * rep(sqrt(pmax(spectrum$values, 0)), each = nrow(gram))
}
