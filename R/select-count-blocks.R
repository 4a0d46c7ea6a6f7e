# The block model of counts: each slice's counts, summed over the other modes' clusters, are a
# multinomial draw with the shares of its own cluster.

# The factor by which Pearson's dispersion may differ from 1 in such draws. Real counts mostly vary
# more, and tables of 0 and 1 less.
dispersion_margin <- 1.15

# Per mode, the `labels` of that model and whether they `stand_out`, or NULL where it does not hold.
# It starts from each mode's finest candidate, and a second round uses the clusters of the first.
count_blocks <- function(fit, levels, runtime) {
  shape <- dim(fit$x)
  modes <- which(lengths(levels) > 0)
  starts <- lapply(levels, function(own) lapply(utils::head(own, 30), `[[`, "labels"))
  labels <- lapply(shape, seq_len)
  labels[modes] <- lapply(starts[modes], function(own) own[[length(own)]])
  if (max(shape * prod(cluster_counts(labels)) / cluster_counts(labels)) > 1e7) {
    return(NULL)
  }
  counts <- untransform(fit$x, fit$transformation, runtime)
  for (round in 1:2) {
    found <- for_modes(modes, length(shape), intersect(fit$tie, modes), function(d) {
      sums <- slice_table(counts, labels, if (d %in% fit$tie) fit$tie else d, runtime)
      own <- if (!is.null(sums)) multinomial_clusters(sums, starts[[d]], runtime)
      if (!is.null(own)) {
        list(labels = own, spread = FALSE, stand_out = beyond_noise(rowsum(sums, own), shape, d))
      }
    })
    modes <- which(lengths(found) > 0)
    labels[modes] <- lapply(found[modes], `[[`, "labels")
  }
  found
}

# A row for each slice of the modes `roles`, with its counts in the other modes' clusters. A
# symmetric array gives them once. NULL unless they are whole.
slice_table <- function(counts, labels, roles, runtime) {
  tables <- lapply(roles, function(role) {
    own <- replace(labels, role, list(seq_along(labels[[role]])))
    as_whole(unfold(block_sums(counts, own, runtime)$sums, role))
  })
  if (all(lengths(tables) > 0)) do.call(cbind, unique(tables))
}

# Pooling slices cannot raise the largest singular value of the Pearson residuals. So however the
# blocks of a `table` were picked, noise keeps it below its edge in the whole array's unfolding.
beyond_noise <- function(table, shape, mode) {
  expected <- outer(rowSums(table), colSums(table)) / sum(table)
  residuals <- ifelse(expected > 0, (table - expected) / sqrt(expected), 0)
  norm(residuals, "2")^2 > noise_margin * (sqrt(shape[mode]) + sqrt(prod(shape[-mode])))^2
}

# The mixture of least BIC among those fitted from `starts`, or NULL unless it has several clusters
# and leaves only noise. Up to 4,000 slices decide.
multinomial_clusters <- function(sums, starts, runtime) {
  if (dispersion(sums, starts[[length(starts)]]) > dispersion_margin^3) {
    return(NULL)
  }
  kept <- spread_positions(nrow(sums), 4000)
  starts <- lapply(starts, function(labels) renumber(labels[kept]))
  best <- cpp_best_multinomials(sums[kept, , drop = FALSE], starts, runtime)
  scores <- tcrossprod(sums, best$shares) + rep(best$sizes, each = nrow(sums))
  labels <- renumber(max.col(scores, "first"))
  if (max(labels) > 1 && abs(log(dispersion(sums, labels))) < log(dispersion_margin)) labels
}

# Pearson's statistic per degree of freedom.
dispersion <- function(sums, labels) {
  totals <- rowsum(sums, labels)
  expected <- rowSums(sums) * (totals / rowSums(totals))[labels, , drop = FALSE]
  filled <- as.vector(rowsum(1 * (rowSums(sums) > 0), labels))
  freedom <- sum(pmax(filled - 1, 0) * (rowSums(totals > 0) - 1))
  if (freedom > 0) sum((sums - expected)^2 / expected, na.rm = TRUE) / freedom else 0
}
