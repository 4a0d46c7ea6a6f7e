# Do the slices of counts differ by more than their totals and noise explain?

# TRUE, FALSE, or NA if the test cannot tell. Tries growing parts, made of the fullest slices, since
# a small one mostly settles it.
profiles_differ <- function(fit, mode, runtime) {
  fullness <- lapply(fit$transformation[seq_along(dim(fit$x))], `[[`, "divisor")
  for (most in c(2e4, 1.5e5, small_array)) {
    index <- probe_index(dim(fit$x), most, fullness)
    steps <- take_steps(fit$transformation, index)
    counts <- untransform(take_slices(fit$x, index, runtime), steps, runtime)
    counts <- unfold(dense_cells(counts), mode)
    coordinates <- fit$coordinates[[mode]][index[[mode]], , drop = FALSE]
    spectrum <- profile_spectrum(counts, coordinates, runtime)
    is_all <- cell_count(fit$x) <= most
    if (is_all || spectrum$excess > 1.5 * noise_margin) break
  }
  # A small table has too few cells for correlations to stand out, however large its counts.
  is_small <- spectrum$ceiling < 5
  spectrum$excess > noise_margin || (is_small && exceeds_poisson(counts)) ||
    ((spectrum$excess > 1 || !is_all) && NA)
}

# NA for weights that are not whole, which have no such yardstick.
exceeds_poisson <- function(counts) {
  if (is.null(as_whole(counts))) {
    return(NA)
  }
  shares <- colMeans(counts, na.rm = TRUE) / mean(counts, na.rm = TRUE)
  expected <- outer(rowMeans(counts, na.rm = TRUE), shares)
  full <- which(expected >= 1)
  isTRUE(mean((counts[full] - expected[full])^2 / expected[full], na.rm = TRUE) > 2)
}

# The largest eigenvalue of the correlations between the rows' Pearson residuals, in the directions
# of their `coordinates`. Its `excess` is a multiple of the largest that noise reaches, and so is
# the `ceiling` of perfect correlation. Correlations allow for overdispersion.
profile_spectrum <- function(counts, coordinates, runtime) {
  profiles <- cpp_profile_residuals(counts, runtime)
  rows <- sum(profiles$varies)
  basis <- if (rows > 1) column_basis(coordinates * profiles$varies, max(abs(coordinates)))
  if (length(basis) == 0) {
    return(list(excess = 0, ceiling = Inf))
  }
  along <- cpp_project_dense(profiles$residuals, list(basis, basis), 2, runtime)
  aspect <- rows * sum(profiles$squares^2) / sum(profiles$squares)^2
  largest <- c(excess = eigen(crossprod(along), TRUE, TRUE)$values[1], ceiling = rows)
  as.list((largest - 1) / (aspect + 2 * sqrt(aspect)))
}
