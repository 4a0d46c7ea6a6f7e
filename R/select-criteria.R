# The criteria that select gamma.

criteria <- c("ebic", "holdout")

# `rss` is in units of `scale`. A perfect fit counts as one to rounding error.
ebic <- function(rss, df, observed, scale) {
  value <- observed * (log(pmax(rss / observed, 1e-30)) + 2 * log(scale)) + 2 * df * log(observed)
  replace(value, df > observed / 2, NA)
}

# With `rss` or more in standard units, and more blocks than this, the eBIC prefers a single block,
# whose squares are at most 1 a cell.
most_selectable <- function(rss, observed) observed * log(observed / rss) / (2 * log(observed))

# The row of `path` to select. If every step is saturated, the simplest. Steps with one solution
# differ by rounding alone, and the first of them wins.
pick_step <- function(path, steps, criterion) {
  eligible <- which(!is.na(path$ebic))
  if (length(eligible) == 0) {
    return(nrow(path))
  }
  if (criterion == "holdout") {
    return(pick_by_holdout(steps, eligible))
  }
  which(path$ebic <= min(path$ebic[eligible]) + 1e-4)[1]
}
