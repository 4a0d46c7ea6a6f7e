#' Tidy tables from a fit
#'
#' `tidy()` lists the slices, the co-clusters or the steps of the path. `glance()` sums up the fit
#' in one row. `augment()` lists the cells.
#'
#' @param x A `coco_fit`, from [coco()] or [coco_select()].
#' @param type A string: what a row stands for. One of `"slices"`, `"coclusters"` and `"path"`.
#' @param ... Must be empty.
#'
#' @return A data frame. Slices without names are known by their positions.
#'
#'   | call | one row per | columns |
#'   |---|---|---|
#'   | `tidy(x)` | slice | `mode`, `slice`, `cluster` |
#'   | `tidy(x, "coclusters")` | co-cluster | its clusters, `mean`, `size`, `observed`, `sd` |
#'   | `tidy(x, "path")` | gamma | those of [coco_path()] |
#'   | `glance(x)` | fit | see below |
#'   | `augment(x)` | cell | its slices, `value`, `.cluster_<mode>`, `.fitted`, `.resid` |
#'
#'   A co-cluster has one column per mode for its cluster. `size` counts its cells, and `observed`
#'   those that are not missing. `sd` is their standard deviation about `mean`, and `NA` if there
#'   are fewer than two.
#'
#'   In `augment()` the cells are in the array's order and the slices are factors, with a suffix on
#'   repeated names. A mode named like another column, such as `value`, gets a suffix too.
#'
#'   `glance()` has the cluster counts `k_<mode>`, their product `coclusters`, the `partition`
#'   (`"convex"`, `"refined"` or `"cut"`), `gamma`, `criterion`, `r.squared` (the share of the
#'   observed cells' variance that the block means explain), `nobs`, `n_missing`, and the `gap` and
#'   `converged` of the convex solution at `gamma`.
#' @name coco_tidiers
#' @examples
#' fit <- coco(nyc_departures)
#' head(tidy(fit))
#' head(tidy(fit, "coclusters"))
#' glance(fit)
#' head(augment(fit))
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname coco_tidiers
#' @export
tidy.coco_fit <- function(x, type = c("slices", "coclusters", "path"), ...) {
  check_dots_empty(...)
  check_fit(x)
  switch(check_choice(type, c("slices", "coclusters", "path")),
    slices = tidy_slices(x),
    coclusters = tidy_coclusters(x, sd = c(block_spread(x$x, x$clusters, x$means, x$counts))),
    path = x$path
  )
}

#' @rdname coco_tidiers
#' @export
glance.coco_fit <- function(x, ...) {
  check_dots_empty(...)
  check_fit(x)
  counts <- cluster_counts(x$clusters)
  list2DF(c(
    stats::setNames(as.list(counts), paste0("k_", names(x$clusters))),
    list(
      coclusters = length(x$means), partition = x$partition, gamma = x$gamma,
      criterion = x$criterion, r.squared = variance_explained(x),
      nobs = length(x$x) - x$n_missing, n_missing = x$n_missing,
      gap = x$convex$gap, converged = x$convex$converged
    )
  ))
}

#' @rdname coco_tidiers
#' @export
augment.coco_fit <- function(x, ...) {
  check_dots_empty(...)
  check_fit(x)
  check_size(
    length(x$x) * (length(x$clusters) + 3), "A table of every cell",
    "fitted() and residuals() give the same values as arrays."
  )
  slices <- lapply(seq_along(x$clusters), function(mode) {
    labels <- make.unique(paste(slice_labels(x, mode)), sep = "_")
    factor(labels, labels)
  })
  names(slices) <- names(x$clusters)
  clusters <- stats::setNames(lapply(x$clusters, unname), paste0(".cluster_", names(slices)))
  keyed_table(cross(slices), c(
    list(value = as.vector(x$x)), cross(clusters),
    list(.fitted = as.vector(stats::fitted(x)), .resid = as.vector(stats::residuals(x)))
  ))
}

tidy_slices <- function(fit) {
  data.frame(
    mode = rep(names(fit$clusters), lengths(fit$clusters)),
    slice = unlist(lapply(seq_along(fit$clusters), slice_labels, fit = fit)),
    cluster = unlist(fit$clusters, use.names = FALSE)
  )
}

# `...` are further columns.
tidy_coclusters <- function(fit, ...) {
  keyed_table(cross(lapply(fit$clusters, function(labels) seq_len(max(labels)))), list(
    mean = as.vector(fit$means),
    size = as.vector(Reduce(outer, lapply(fit$clusters, tabulate))),
    observed = as.vector(fit$counts), ...
  ))
}

# Every combination, in the order of an array's cells.
cross <- function(x) c(expand.grid(x, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE))

# The names in `columns` are fixed, so a key named like one of them gives way.
keyed_table <- function(keys, columns) {
  names(keys) <- make.unique(c(names(columns), names(keys)), sep = "_")[-seq_along(columns)]
  list2DF(c(keys, columns))
}
