# The block model of counts: each slice's counts, summed over the other modes' clusters, are a
# multinomial draw with the shares of its own cluster.

# As measured_blocks(). It starts from each mode's finest level, and a second round uses the
# clusters of the first. It holds if there is more than noise to explain, and it leaves only noise.
count_blocks <- function(cells, modes, labels, free, tie, runtime) {
  shape <- lengths(cells$firsts)
  # Covariates would be found again in the raw counts.
  searched <- if (all(lengths(cells$noise$designs) == 0)) free
  starts <- lapply(modes$surveys, function(survey) {
    levels <- utils::head(survey$levels, tuning$count_starts)
    lapply(levels, function(level) spread_labels(level$labels, survey))
  })
  labels[searched] <- lapply(starts[searched], function(own) own[[length(own)]])
  if (max(shape * prod(cluster_counts(labels)) / cluster_counts(labels)) > 1e7) searched <- NULL
  counts <- original_slices(cells, cells$firsts, runtime)
  for (round in 1:2) {
    if (length(searched) > 1) read_ahead(counts, labels, runtime)
    found <- for_modes(searched, length(shape), tie, function(d) {
      sums <- slice_table(counts, labels, roles_of(d, tie), runtime)
      own <- if (!is.null(sums)) multinomial_clusters(sums, starts[[d]], runtime)
      if (!is.null(own)) c(own, list(table = rowsum(sums, own$labels)))
    })
    searched <- which(lengths(found) > 0)
    labels[searched] <- lapply(found[searched], `[[`, "labels")
  }
  lapply(seq_along(shape), function(d) {
    differ <- function(own) test_differ(cells, roles_of(d, tie)[1], NULL, runtime, own)$ratio > 1
    holds <- d %in% searched && (beyond_noise(found[[d]]$table, shape, d) || differ(NULL)) &&
      !differ(labels[[d]])
    if (holds) found[[d]][c("labels", "plain")]
  })
}

# A row for each slice of the modes `roles`, with its counts in the other modes' clusters. A
# symmetric array gives them once. NULL if they overflow.
slice_table <- function(counts, labels, roles, runtime) {
  tables <- lapply(roles, function(role) {
    blocks <- lapply(block_sums(counts, slices_apart(labels, role), runtime), unfold, role)
    as_if_observed(blocks$sums, blocks$counts)
  })
  is_repeated <- length(roles) == 2 && isTRUE(all.equal(tables[[1]], tables[[2]], 1e-5))
  table <- do.call(cbind, if (is_repeated) tables[1] else tables)
  if (sum(table) < 1e100) pmax(table, 0)
}

# The `sums` of a slice, had the same share of its `cells` been observed in every column. Missing
# cells would otherwise pass for zeros. That share is the harmonic mean of the true ones, which
# keeps the variance of counts. A column that the slice lacks gets what the totals predict.
as_if_observed <- function(sums, cells) {
  seen <- cells / rep(pmax(apply(cells, 2, max), 1), each = nrow(cells))
  if (all(seen == 1)) {
    return(sums)
  }
  rates <- colSums(sums) / pmax(colSums(seen), 1e-300)
  usual <- (seen > 0) * rep(rates, each = nrow(sums))
  share <- rowSums(usual) / pmax(rowSums(usual / seen, na.rm = TRUE), 1e-300)
  sizes <- rowSums(sums) / pmax(c(seen %*% rates), 1e-300)
  share * ifelse(seen > 0, sums / seen, outer(sizes, rates))
}

# Pooling slices cannot raise the largest singular value of the Pearson residuals. So however the
# blocks of a `table` were picked, noise keeps it below its edge in the whole array's unfolding.
beyond_noise <- function(table, shape, mode) {
  expected <- outer(rowSums(table), colSums(table)) / sum(table)
  residuals <- ifelse(expected > 0, (table - expected) / sqrt(expected), 0)
  norm(residuals, "2")^2 > tuning$count_edge * (sqrt(shape[mode]) + sqrt(prod(shape[-mode])))^2
}

# The mixture of least BIC among those fitted from `starts`, or NULL unless it has several clusters
# and leaves only noise.
multinomial_clusters <- function(sums, starts, runtime) {
  if (dispersion(sums, starts[[length(starts)]]) > tuning$dispersion^3) {
    return(NULL)
  }
  best <- likeliest_labels(sums, starts, runtime)
  is_noise <- abs(log(dispersion(sums, best$labels))) < log(tuning$dispersion)
  if (max(best$labels) > 1 && is_noise) best
}

# Some of the slices decide the mixture, and then each goes to its likeliest cluster.
likeliest_labels <- function(sums, starts, runtime) {
  kept <- spread_positions(nrow(sums), tuning$most_nodes)
  starts <- lapply(starts, function(labels) renumber(labels[kept]))
  best <- cpp_best_multinomials(sums[kept, , drop = FALSE], starts, runtime)
  scores <- tcrossprod(sums, best$shares) + rep(best$sizes, each = nrow(sums))
  list(labels = renumber(max.col(scores, "first")), plain = is_plain(scores))
}

# Pearson's statistic per degree of freedom.
dispersion <- function(sums, labels) {
  totals <- rowsum(sums, labels)
  expected <- rowSums(sums) * (totals / rowSums(totals))[labels, , drop = FALSE]
  filled <- as.vector(rowsum(1 * (rowSums(sums) > 0), labels))
  freedom <- sum(pmax(filled - 1, 0) * (rowSums(totals > 0) - 1))
  if (freedom > 0) sum((sums - expected)^2 / expected, na.rm = TRUE) / freedom else 0
}
