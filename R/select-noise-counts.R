# Do the slices of counts differ by more than their totals and noise explain?

# TRUE, FALSE, or NA if the test cannot tell. Tries a small part first, made of the fullest slices,
# since that mostly settles it.
profiles_differ <- function(fit, mode) {
  fullness <- lapply(fit$transformation[seq_along(dim(fit$x))], `[[`, "divisor")
  for (most in c(2e4, small_array)) {
    index <- probe_index(dim(fit$x), most, fullness)
    counts <- untransform(take_slices(fit$x, index), take_steps(fit$transformation, index))
    counts <- unfold(dense_cells(counts), mode)
    spectrum <- profile_spectrum(counts, fit$coordinates[[mode]][index[[mode]], , drop = FALSE])
    is_all <- cell_count(fit$x) <= most
    if (is_all || spectrum$excess > 1.5 * noise_margin) break
  }
  # A small table has too few cells for correlations to stand out, however large its counts.
  is_small <- spectrum$ceiling < 5
  spectrum$excess > noise_margin || (is_small && exceeds_poisson(counts)) ||
    ((spectrum$excess > 1 || !is_all) && NA)
}

# What the totals of the rows and columns predict.
expected_counts <- function(counts) {
  outer(rowMeans(counts, na.rm = TRUE), colMeans(counts, na.rm = TRUE) / mean(counts, na.rm = TRUE))
}

# NA for weights that are not whole, which have no such yardstick.
exceeds_poisson <- function(counts) {
  if (!is_whole(round(counts[!is.na(counts)], 6))) {
    return(NA)
  }
  expected <- expected_counts(counts)
  full <- which(expected >= 1)
  isTRUE(mean((counts[full] - expected[full])^2 / expected[full], na.rm = TRUE) > 2)
}

# The largest eigenvalue of the correlations between the rows' Pearson residuals, in the directions
# of their `coordinates`. Its `excess` is a multiple of the largest that noise reaches, and so is
# the `ceiling` of perfect correlation. Correlations allow for overdispersion.
profile_spectrum <- function(counts, coordinates) {
  counts <- counts / max(counts, .Machine$double.xmin, na.rm = TRUE)
  noise <- sqrt(colMeans(counts, na.rm = TRUE) + mean(counts, na.rm = TRUE))
  residuals <- (counts - expected_counts(counts)) / rep(noise, each = nrow(counts))
  residuals[is.na(residuals) | abs(residuals) < 1e-9] <- 0
  varies <- rowSums(residuals != 0) > 0
  size <- max(abs(coordinates))
  basis <- if (sum(varies) > 1) column_basis(coordinates[varies, , drop = FALSE], size)
  if (length(basis) == 0) {
    return(list(excess = 0, ceiling = Inf))
  }
  residuals <- unit_rows(residuals[varies, , drop = FALSE])
  variances <- colSums(residuals^2)
  aspect <- sum(varies) * sum(variances^2) / sum(variances)^2
  largest <- c(excess = norm(crossprod(basis, residuals), "2")^2, ceiling = sum(varies))
  as.list((largest - 1) / (aspect + 2 * sqrt(aspect)))
}
