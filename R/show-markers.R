#' What sets each cluster apart
#'
#' For each cluster of one mode, lists the slices of the other modes in which it differs most from
#' the remaining clusters. For clusters of samples in a matrix of genes by samples, these are the
#' marker genes. [`plot(fit, "markers")`][plot.coco_fit] draws them.
#'
#' The effect of a marker is the mean of its cells inside the cluster, less the mean of its other
#' cells, divided by the standard deviation of all its cells. It is positive where the cluster is
#' high, and does not depend on the marker's units. A marker that wholly separates two equal halves
#' has an effect of about 2, and one that singles out a small cluster has more.
#'
#' Only observed cells count. In an array of order 3 or more, the means run over all further modes,
#' so differences of opposite sign can cancel; `plot(fit, "means")` shows those.
#'
#' @section Why there are no p-values:
#' The clusters were chosen because they differ in these very data. A test of that difference would
#' find it significant even in pure noise. Use the effects to rank and to describe, and test the
#' markers on data that took no part in the clustering.
#'
#' @param fit A `coco_fit`, from [coco()] or [coco_select()].
#' @param mode The name or number of the mode whose clusters are described. `NULL` picks the first
#'   that was clustered.
#' @param n A whole number: the most markers for each cluster, from all other modes together. `Inf`
#'   lists them all.
#' @param direction A string: `"up"` for only the markers that are high in the cluster, `"down"` for
#'   only those that are low, or `"both"`.
#'
#' @return A data frame with the columns `cluster`, `mode`, `slice` and `effect`, where `mode` and
#'   `slice` name the marker. Rows go by cluster, and then from the largest absolute effect down.
#'   A slice is left out if it is constant, or has no observed cell inside or none outside the
#'   cluster. A mode with one cluster gives a warning and no rows.
#' @export
#' @examples
#' flowers <- coco(iris[1:4], k = 3, modes = 1)
#' coco_markers(flowers, n = 2)
#'
#' coco_markers(coco(nyc_departures), "month", n = 3, direction = "up")
coco_markers <- function(fit, mode = NULL, n = 10, direction = "both") {
  fit <- check_fit(fit)
  mode <- mode_or_first(mode, fit)
  markers <- top_markers(fit, mode, n, direction)
  if (max(fit$clusters[[mode]]) == 1) {
    warn(
      "The mode {quote_text(names(fit$clusters)[mode])} has one cluster, so it has no markers.",
      "Pick another {.arg mode}, or ask for more clusters with {.code coco_select(fit, k = )}."
    )
  }
  markers[c("cluster", "mode", "slice", "effect")]
}

# The table of coco_markers(), with each marker's `position` in its mode, since names can repeat.
top_markers <- function(fit, mode, n, direction) {
  if (!identical(n, Inf)) n <- check_count(n)
  direction <- check_choice(direction, c("both", "up", "down"))
  others <- seq_along(fit$clusters)[-mode]
  effects <- do.call(rbind, lapply(others, marker_effects, fit = fit, mode = mode))
  if (direction != "both") effects[sign(effects) != c(up = 1, down = -1)[direction]] <- NA
  best <- lapply(seq_len(ncol(effects)), function(cluster) {
    utils::head(order(-abs(effects[, cluster]), na.last = NA), n)
  })
  cluster <- rep(seq_along(best), lengths(best))
  best <- unlist(best)
  slices <- tidy_slices(fit)
  slices <- slices[slices$mode != names(fit$clusters)[mode], ]
  data.frame(
    cluster = cluster, mode = slices$mode[best], slice = slices$slice[best],
    effect = effects[cbind(best, cluster)], position = sequence(dim(fit$x)[others])[best]
  )
}

# A matrix with a row for each slice of `other` and a column for each cluster of `mode`.
marker_effects <- function(other, fit, mode) {
  labels <- lapply(unname(fit$clusters), function(clusters) rep(1L, length(clusters)))
  labels[[other]] <- seq_along(labels[[other]])
  slices <- block_means(fit$x, labels, quiet_runtime())
  spread <- as.vector(block_spread(fit$x, labels, slices$means, slices$counts))
  slices <- lapply(slices, as.vector)
  spread[is_flat(fit$x, other, slices$means, spread, 1e-10)] <- NA

  labels[[mode]] <- fit$clusters[[mode]]
  inside <- lapply(block_means(fit$x, labels, quiet_runtime()), unfold, other)
  outside_share <- 1 - inside$counts / slices$counts
  (inside$means - slices$means) / replace(outside_share, outside_share == 0, NA) / spread
}
