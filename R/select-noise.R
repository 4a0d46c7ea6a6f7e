# Is there more than noise? Measurements are tested by their ranks, so that sparse cells and heavy
# tails mislead no test. Counts are tested against what their totals predict.

# Pure noise passes the asymptotic edge of its spectrum by chance, most of all in short modes.
noise_margin <- 1.5

# Do the slices of the modes `roles` differ? NA where the tests cannot tell. `blocks` are the labels
# of the block model, if it was tried.
slices_differ <- function(fit, data, roles, blocks, runtime) {
  any(vapply(roles, function(mode) {
    if (fit_geometry(fit)$unit) {
      return(profiles_differ(fit, mode))
    }
    # Where the coordinates leave nothing out, there is no noise to compare them with.
    untestable <- is_lazy(fit$x) || ncol(fit$coordinates[[mode]]) >= prod(dim(fit$x)[-mode])
    !leaves_noise(fit, data, mode, rep(1L, dim(fit$x)[mode]), runtime) ||
      (!is.null(blocks) && blocks_stand_out(data$evidence, mode, blocks, runtime)) ||
      (untestable && NA)
  }, TRUE))
}

# Do the slices within each cluster differ only by noise, in the directions of their coordinates? A
# lazy array is judged by its `probe`.
leaves_noise <- function(fit, data, mode, labels, runtime) {
  coordinates <- fit$coordinates[[mode]]
  cells <- data$evidence
  if (is_lazy(cells)) {
    cells <- data$probe$cells
    coordinates <- coordinates[data$probe$index[[mode]], , drop = FALSE]
    labels <- renumber(labels[data$probe$index[[mode]]])
  }
  means <- rowsum(coordinates, labels) / tabulate(labels)
  basis <- column_basis(coordinates - means[labels, , drop = FALSE], max(abs(coordinates)))
  ncol(basis) == 0 || cpp_rank_spectrum(cells, mode, labels, basis, runtime) < noise_margin
}

take_probe <- function(x) {
  index <- probe_index(dim(x), small_array)
  list(index = index, cells = dense_cells(take_slices(x, index)))
}

# Tries a small part of the counts first, made of the fullest slices, since that mostly settles it.
profiles_differ <- function(fit, mode) {
  fullness <- lapply(fit$transformation[seq_along(dim(fit$x))], `[[`, "divisor")
  for (most in c(2e4, small_array)) {
    index <- probe_index(dim(fit$x), most, fullness)
    counts <- untransform(take_slices(fit$x, index), take_steps(fit$transformation, index))
    coordinates <- fit$coordinates[[mode]][index[[mode]], , drop = FALSE]
    excess <- profile_spectrum(dense_cells(counts), mode, coordinates)
    is_whole <- cell_count(fit$x) <= most
    if (is_whole || excess > 1.5 * noise_margin) break
  }
  excess > noise_margin || ((excess > 1 || !is_whole) && NA)
}

# Orthonormal columns for all that is more than rounding error in numbers of some `size`.
column_basis <- function(x, size) {
  axes <- svd(x, nv = 0)
  axes$u[, axes$d > 1e-9 * size, drop = FALSE]
}

# Do the clusters of `mode` explain more than they cost, given the other modes' clusters? Pooling
# cells over blocks finds clusters that are too weak for the spectrum.
blocks_stand_out <- function(evidence, mode, labels, runtime) {
  counts <- cluster_counts(labels)
  cost <- (counts[mode] - 1) * prod(counts[-mode]) * log(length(evidence)) +
    label_cost(tabulate(labels[[mode]]))
  counts[mode] > 1 && cpp_rank_evidence(evidence, mode, labels, runtime) > cost * 2 / 3
}

# The largest eigenvalue of the correlations between the slices' Pearson residuals, in the
# directions of their `coordinates`, as a multiple of the largest that noise reaches. Correlations
# allow for overdispersion.
profile_spectrum <- function(counts, mode, coordinates) {
  counts <- unfold(counts / max(counts, .Machine$double.xmin, na.rm = TRUE), mode)
  rows <- rowMeans(counts, na.rm = TRUE)
  columns <- colMeans(counts, na.rm = TRUE)
  average <- mean(counts, na.rm = TRUE)
  residuals <- (counts - outer(rows, columns / average)) /
    rep(sqrt(columns + average), each = length(rows))
  residuals[is.na(residuals) | abs(residuals) < 1e-9] <- 0
  varies <- rowSums(residuals != 0) > 0
  if (sum(varies) < 2) {
    return(0)
  }
  residuals <- unit_rows(residuals[varies, , drop = FALSE])
  variances <- colSums(residuals^2)
  aspect <- sum(varies) * sum(variances^2) / sum(variances)^2
  basis <- column_basis(coordinates[varies, , drop = FALSE], max(abs(coordinates)))
  (norm(crossprod(basis, residuals), "2")^2 - 1) / (aspect + 2 * sqrt(aspect))
}
