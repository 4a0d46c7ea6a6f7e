# How far the choice of the clusters has moved their means.
#
# A slice near a border joins the cluster towards which its noise points, which pushes the two means
# apart. Between clusters that are far apart, no slice is near the border.

# A logical matrix: which pairs of the clusters of `mode` are not surely apart? Their distance is
# taken in units of their slices' spread along the line between their centres.
overlapping <- function(fit, mode) {
  clusters <- unname(fit$clusters[[mode]])
  points <- fit_points(fit, mode)
  sizes <- tabulate(clusters)
  centres <- cluster_means(points, clusters)
  distances <- as.matrix(stats::dist(centres))
  squares <- vapply(seq_along(sizes), function(a) {
    offsets <- centre_columns(points[clusters == a, , drop = FALSE])
    lines <- t(centres) - centres[a, ]
    colSums(lines * (crossprod(offsets) %*% lines)) / distances[a, ]^2
  }, numeric(length(sizes)))
  # A few slices can lie close by chance, so the spread is taken at its upper 95% limit.
  df <- outer(sizes, sizes, "+") - 2
  separation <- distances / sqrt(pmax(squares + t(squares), 0) / stats::qchisq(0.05, df))
  # The bias of two normal clusters that are cut halfway, in standard errors of the larger's mean.
  half <- pmin(separation / 2, 40)
  bias <- 2 * (stats::dnorm(half) - half * stats::pnorm(-half)) * sqrt(outer(sizes, sizes, pmax))
  apart <- separation >= tuning$least_separation & bias <= tuning$most_bias
  (is.na(apart) | !apart) & row(apart) != col(apart)
}

# Was there a choice? There is none in one cluster, or in one for each slice.
chosen_modes <- function(fit) {
  counts <- cluster_counts(fit$clusters)
  which(counts > 1 & counts < lengths(fit$clusters))
}

# How far the choice of the clusters of `mode` may have moved each block's mean `up` and `down`,
# when the mode `unit` holds the independent units. This is regression to the mean: a cluster's lead
# over one that it overlaps is exaggerated by the share of noise in the variance of their slices.
selection_bias <- function(fit, mode, unit) {
  near <- overlapping(fit, mode)
  if (!any(near)) {
    return(list(up = 0, down = 0))
  }
  slices <- slices_and_noise(fit, mode, unit)
  scale <- max(abs(slices$means), .Machine$double.xmin, na.rm = TRUE)
  # For each cluster, averages over its slices and those of its `partner`.
  averager <- function(values) {
    sums <- rowsum(values, fit$clusters[[mode]], na.rm = TRUE)
    counts <- rowsum(1 - is.na(values), fit$clusters[[mode]])
    function(partner) (sums + sums[partner, ]) / (counts + counts[partner, ])
  }
  moments <- lapply(slices, function(values) {
    values <- centre_observed(values / scale)
    list(first = averager(values), second = averager(values^2))
  })
  variance <- function(own, partner) own$second(partner) - own$first(partner)^2
  means <- moments$means$first(seq_len(nrow(near)))
  up <- down <- array(0, dim(means))
  for (other in which(colSums(near) > 0)) {
    partner <- ifelse(near[, other], other, seq_len(nrow(near)))
    share <- variance(moments$noise, partner) / variance(moments$means, partner)
    bias <- scale * pmin(abs(share), 1) * (means - moments$means$first(partner))
    up <- pmax(up, bias, na.rm = TRUE)
    down <- pmax(down, -bias, na.rm = TRUE)
  }
  lapply(list(up = up, down = down), refold, dim(fit$means), mode)
}

# Matrices with a row per slice of `mode` and a column per block of the other modes: the `means`,
# and a draw of their `noise`, from how the means of every second unit differ from them.
slices_and_noise <- function(fit, mode, unit) {
  runtime <- quiet_runtime()
  labels <- replace(unname(fit$clusters), mode, list(seq_len(dim(fit$x)[mode])))
  all <- block_means(fit$x, labels, runtime)
  units <- labels[[unit]]
  is_second <- stats::ave(units, units, FUN = seq_along) %% 2 == 0
  half <- block_means(fit$x, replace(labels, unit, list(units + max(units) * is_second)), runtime)
  half <- lapply(half, expand_blocks, lapply(dim(all$means), seq_len))
  noise <- (half$means - all$means) * sqrt(half$counts / (all$counts - half$counts))
  slices <- list(means = all$means, noise = replace(noise, !is.finite(noise), NA))
  if (is_following(fit, mode)) {
    # Modules are chosen by how a slice differs between the leaders' clusters, whatever its level.
    pooled <- lapply(dim(noise), seq_len)
    pooled[fit$lead] <- one_block(noise)[fit$lead]
    slices <- lapply(slices, function(values) {
      values - expand_blocks(block_means(values, pooled, runtime)$means, pooled)
    })
  }
  lapply(slices, unfold, mode)
}
