#' What sets each cluster apart
#'
#' For each cluster of one mode, lists the slices of the other modes in which it differs most from
#' the remaining clusters. Marker genes are an example. [`plot(fit, "markers")`][plot.coco_fit]
#' draws them.
#'
#' A marker's effect is the mean of its observed cells inside the cluster, less the mean of the
#' rest, divided by the standard deviation of them all. One that wholly separates two equal halves
#' has an effect of about 2. There are no p-values: clusters that were chosen for their differences
#' would test as different even in noise.
#'
#' In an array of order 3 or more, a marker may be a pair of slices, such as a cell type at a dose.
#' A pair is listed if its effect exceeds that of both slices alone by two standard errors, and
#' ten cells, or half of those in the cluster, are observed. Two modes are not paired if that makes
#' over ten million effects.
#'
#' Under `transform = "counts"` the cells are shares: each count over the total of its slice of
#' `mode`, less the effects of that mode's covariates in `adjust`. With a `precision`, means and
#' standard deviations are weighted. In a mixed table a marker may be a level, such as "island is
#' Dream". Of two levels, `"both"` lists only the one that is high.
#'
#' @param fit A `coco_fit` from [coco()].
#' @param mode The name or number of the mode whose clusters are described. `NULL` picks the first
#'   that was clustered.
#' @param n A whole number or `Inf`: the most markers for each cluster.
#' @param direction A string: `"up"` for only the markers that are high in the cluster, `"down"` for
#'   only those that are low, or `"both"`.
#' @param pairs `TRUE`, or `FALSE` for single slices only.
#'
#' @return A data frame with the `cluster`, the marker's `mode` and `slice`, and its `effect`. From
#'   order 3 on, `with_mode` and `with_slice` name the second slice of a pair, or are `NA`. Bound
#'   variables have their `table`. Rows go by cluster, and then from the largest absolute effect
#'   down. A marker is left out if it is constant, or is observed on one side only.
#' @export
#' @examples
#' flowers <- coco(iris[1:4], k = 3, modes = 1)
#' coco_markers(flowers, n = 2)
#'
#' coco_markers(coco(nyc_departures), "month", n = 3, direction = "up")
coco_markers <- function(fit, mode = NULL, n = 10, direction = "both", pairs = TRUE) {
  fit <- check_fit(fit)
  mode <- mode_or_first(mode, fit)
  markers <- top_markers(fit, mode, n, direction, check_flag(pairs))
  if (max(fit$clusters[[mode]]) == 1) {
    warn(
      "The mode {quote_text(names(fit$clusters)[mode])} has one cluster, so it has no markers.",
      "Pick another {.arg mode}, or ask for more clusters with {.code coco_select(fit, k = )}."
    )
  }
  paired <- if (length(fit$clusters) > 2) c("with_mode", "with_slice")
  markers[c("cluster", "mode", "slice", "effect", paired, intersect("table", names(markers)))]
}

# The effects of all pairs of two modes are held at once.
most_pair_effects <- 1e7

# The table of coco_markers(). Names can repeat, so `first` and `second` also give a marker's slices
# as rows of tidy_slices(). `x` is from marker_cells().
top_markers <- function(fit, mode, n, direction, pairs = TRUE, x = marker_cells(fit, mode)) {
  if (!identical(n, Inf)) n <- check_count(n)
  direction <- check_choice(direction, c("both", "up", "down"))
  found <- all_markers(fit, x, mode, pairs)
  if (direction != "both") found <- found[sign(found$effect) == c(up = 1, down = -1)[direction], ]
  columns <- marker_columns(fit, mode)
  if (direction == "both" && !is.null(columns)) {
    found <- found[found$effect > 0 | !columns$is_binary[found$first], ]
  }
  found <- found[order(found$cluster, -abs(found$effect)), ]
  found <- found[sequence(tabulate(found$cluster)) <= n, ]
  slices <- tidy_slices(fit)
  list2DF(c(found, list(
    mode = slices$mode[found$first], slice = slices$slice[found$first],
    with_mode = slices$mode[found$second], with_slice = slices$slice[found$second]
  ), if (has_several_tables(fit) && !is.null(columns)) list(table = columns$table[found$first])))
}

# If the markers are columns of tables: for each row of tidy_slices(), its `table`, and whether it
# `is_binary`, as one of two levels that mirror each other.
marker_columns <- function(fit, mode) {
  layout <- fit_layout(fit)
  if (!isTRUE(layout$mode == mode)) {
    return(NULL)
  }
  columns <- layout$columns
  variable <- group_rows(lapply(columns[c("table", "variable")], renumber))
  columns$is_binary <- !is.na(columns$level) & tabulate(variable)[variable] == 2
  columns[c(if (mode == 1) rep(NA, dim(fit$x)[1]), seq_len(nrow(columns))), ]
}

# The `cells` that markers compare, and the `slices` of `mode` that count. Transformed counts still
# rise with their slice's total, as would any root of a few counts. Plain shares do not.
marker_cells <- function(fit, mode) {
  if (fit$transform != "counts") {
    return(list(cells = fit$x, slices = seq_len(dim(fit$x)[mode])))
  }
  runtime <- quiet_runtime()
  counts <- original_cells(fit, runtime)
  depths <- c(slice_means(counts, mode, runtime)$means)
  # Undoing a transformation leaves rounding error in an empty slice.
  filled <- which(depths > 1e-12 * max(depths, 0, na.rm = TRUE))
  divisor <- replace(rep(1, length(depths)), filled, depths[filled])
  shares <- apply_steps(counts, list(divide_step(mode, divisor)), runtime)
  facts <- fit$adjust[[names(fit$clusters)[mode]]]
  if (!is.null(facts)) {
    step <- suppressWarnings(adjust_step(mode, facts, shares, runtime, fit$clusters[[mode]]))
    shares <- apply_steps(shares, list(step), runtime)
  }
  list(cells = shares, slices = filled)
}

# Every marker of every cluster, as its `cluster`, `effect`, `first` and `second`.
all_markers <- function(fit, x, mode, pairs) {
  shape <- dim(fit$x)
  others <- seq_along(shape)[-mode]
  before <- cumsum(shape) - shape
  listed <- function(effects, first, second = NA_integer_) {
    at <- unname(which(!is.na(effects), arr.ind = TRUE))
    data.frame(
      cluster = at[, 2], effect = effects[at], first = first[at[, 1]], second = second[at[, 1]]
    )
  }
  alone <- list()
  alone[others] <- lapply(others, function(d) marker_effects(fit, x, mode, d)$effects)
  found <- lapply(others, function(d) listed(alone[[d]], before[d] + seq_len(shape[d])))
  for (two in if (pairs && length(others) > 1) utils::combn(others, 2, simplify = FALSE)) {
    if (prod(shape[two], max(fit$clusters[[mode]])) > most_pair_effects) next
    both <- marker_effects(fit, x, mode, two)
    at <- cross(lapply(shape[two], seq_len))
    single <- function(i) sign(both$effects) * alone[[two[i]]][at[[i]], , drop = FALSE]
    adds <- abs(both$effects) - pmax(single(1), single(2), 0) > tuning$pair_margin * both$errors
    cells <- tabulate(fit$clusters[[mode]]) * prod(shape[-c(mode, two)])
    is_firm <- both$counts >= pmin(cells / 2, tuning$least_pair_cells)[col(adds)]
    effects <- ifelse(adds & is_firm, both$effects, NA_real_)
    found <- c(found, list(listed(effects, before[two[1]] + at[[1]], before[two[2]] + at[[2]])))
  }
  do.call(rbind, found)
}

# Matrices of `effects`, their standard `errors` in noise and the `counts` behind them, with a row
# for each combination of the slices of the modes `by`, and a column for each cluster of `mode`.
marker_effects <- function(fit, x, mode, by) {
  runtime <- quiet_runtime()
  clusters <- fit$clusters[[mode]]
  k <- max(clusters)
  # Empty slices go in a block of their own, which is read and then dropped.
  blocks <- function(used, spare) {
    labels <- replace(one_block(fit$x), by, lapply(dim(fit$x)[by], seq_len))
    labels[[mode]] <- replace(rep(spare, length(clusters)), x$slices, used)
    labels
  }
  columns <- function(values, n) {
    values <- t(unfold(values, mode))
    values[, match(seq_len(n), seq_len(ncol(values))), drop = FALSE]
  }
  labels <- blocks(1L, 2L)
  all <- block_means(x$cells, labels, runtime)
  all$spread <- block_spread(x$cells, labels, all$means, all$counts)
  all$cells <- cell_counts(x$cells, labels, runtime, all)
  all <- lapply(all, function(values) c(columns(values, 1)))
  flat <- if (length(by) == 1 && fit$transform != "counts") {
    is_flat(x$cells, by, all$means, all$spread, 1e-10)
  } else {
    all$spread <= pmax(1e-7 * abs(all$means), 1e-11 * max(all$spread, 0, na.rm = TRUE))
  }
  inside <- lapply(block_means(x$cells, blocks(clusters[x$slices], k + 1L), runtime), columns, k)
  outside <- 1 - inside$counts / all$counts
  outside[outside < 1e-12] <- NA
  list(
    effects = (inside$means - all$means) / outside / replace(all$spread, flat, NA),
    errors = sqrt(all$counts / all$cells / inside$counts / outside), counts = inside$counts
  )
}
