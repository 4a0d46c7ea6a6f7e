# The hint that an array holds counts.

# Counts are skewed whole numbers from zero up. The hint is given if the slices' means vary by over
# a third of the overall mean, and by more than Poisson noise. Ratings and pixels are told from
# counts by their upper bound, which many cells reach.
suggest_counts <- function(x, runtime = quiet_runtime()) {
  if (!storage(x)$at_hand) {
    return(if (value_range(x)[1] >= 0) suggest_counts(take_probe(x, runtime)$cells))
  }
  probe <- sample_cells(x, 20000)
  if (length(probe) < 50 || any(probe < 0 | probe != round(probe)) || all(probe == probe[1])) {
    return(invisible())
  }
  is_skewed <- mean(probe) > 1.15 * stats::median(probe)
  is_bounded <- max(probe) > 1 && mean(probe == max(probe)) > 0.02
  uneven <- vapply(seq_along(dim(x)), function(mode) {
    slices <- slice_means(x, mode)
    spread <- stats::var(as.vector(slices$means), na.rm = TRUE)
    isTRUE(spread > mean(probe)^2 / 9 && spread > 3 * mean(probe) / mean(slices$counts))
  }, TRUE)
  if (is_skewed && !is_bounded && any(uneven) && !is_distances(x)) {
    inform(
      "{.arg x} looks like counts with uneven totals, which will drive the clusters. To cluster by
       profile, use {.code transform = \"counts\"}."
    )
  }
}

# Unlike a network, a table of distances is zero only on its diagonal.
is_distances <- function(x) {
  is.matrix(x) && nrow(x) == ncol(x) && isTRUE(all(diag(x) == 0) && sum(x == 0) == nrow(x))
}
