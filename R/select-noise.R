# Is there more than noise? Measurements are tested by their ranks, so that sparse cells and heavy
# tails mislead no test.

# Pure noise passes the asymptotic edge of its spectrum by chance, most of all in short modes.
noise_margin <- 1.5

# Do the slices of the modes `roles` differ? NA where the tests cannot tell. `blocks` are the labels
# of the block model, if it was tried.
slices_differ <- function(fit, data, roles, blocks, runtime) {
  differs <- function(mode) {
    if (fit_geometry(fit)$unit) {
      return(profiles_differ(fit, mode, runtime))
    }
    # Where the coordinates leave nothing out, there is no noise to compare them with.
    untestable <- is_lazy(fit$x) || ncol(fit$coordinates[[mode]]) >= prod(dim(fit$x)[-mode])
    !leaves_noise(fit, data, mode, rep(1L, dim(fit$x)[mode]), runtime) ||
      (!is.null(blocks) && blocks_stand_out(data$evidence, mode, blocks, runtime)) ||
      (untestable && NA)
  }
  Reduce(function(found, mode) found || differs(mode), roles, FALSE)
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
