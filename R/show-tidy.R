#' Tidy tables from a fit
#'
#' `tidy()` lists the slices, modes, co-clusters, bound tables or steps of the path. `glance()` sums
#' up the fit in one row. `augment()` lists the cells.
#'
#' @param x A `coco_fit` from [coco()].
#' @param type A string: what a row stands for. One of `"slices"`, `"modes"`, `"coclusters"`,
#'   `"path"` and `"tables"`.
#' @param newdata,mode,adjust,precision New slices, as in [predict()][predict.coco_fit]. `augment()`
#'   then lists their cells, with the clusters that they are assigned to.
#' @inheritParams coef.coco_fit
#' @param ... Must be empty.
#'
#' @return A data frame. Slices without names are known by their positions.
#'
#'   | call | one row per | columns |
#'   |---|---|---|
#'   | `tidy(x)` | slice | `mode`, `slice`, `cluster`, and its `finer` one at level 2 |
#'   | `tidy(x, "modes")` | mode | see below |
#'   | `tidy(x, "coclusters")` | co-cluster | its clusters, `mean`, `size`, `observed`, `sd` |
#'   | `tidy(x, "path")` | gamma | those of [coco_path()] |
#'   | `tidy(x, "tables")` | table of [coco_bind()] | `table`, its number of `slices`, `share` |
#'   | `glance(x)` | fit | see below |
#'   | `augment(x)` | cell | its slices, `value`, `.cluster_<mode>`, `.fitted`, `.resid` |
#'
#'   A mode has these columns:
#'   * `mode`, its number of clusters `k`, and its `structure` and `lead` as in [coco()].
#'   * `agreement`: the adjusted Rand index between its clusters and those of the certified convex
#'     estimate.
#'   * `differ` and `gaps`: the statistics of the tests for differences and for gaps, each over its
#'     threshold, so that a test passes above 1. They are `NA` where no test was made.
#'   * `finer`: its number of clusters at level 2, and its `background` cluster or `NA`.
#'
#'   A co-cluster has one column per mode for its cluster. `size` counts its cells, and `observed`
#'   those that are not missing. `sd` is their standard deviation about `mean`, and `NA` if there
#'   are fewer than two. Values are on the transformed scale. With `transform = "counts"`, two more
#'   columns give the co-cluster's `total` in the original counts, and its `ratio` to the total that
#'   its clusters would give if the modes were independent.
#'
#'   A table's `share` is its part of the sum of squares between the clusters of the samples.
#'
#'   With an unequal `precision`, `mean`, `sd` and `r.squared` are weighted, and `augment()` gives
#'   each cell's `.weight`, which averages 1 in the fit. `observed` and `nobs` still count cells.
#'
#'   In `augment()` the cells are in the array's order and the slices are factors, with a suffix on
#'   repeated names. A mode named like another column, such as `value`, gets a suffix too.
#'
#'   `glance()` has the cluster counts `k_<mode>`, their product `coclusters`, the `partition`
#'   (`"convex"`, `"refined"` or `"cut"`), `gamma`, `criterion`, `r.squared` (the share of the
#'   observed cells' variance that the block means explain), `nobs`, `n_missing`, and the `gap` and
#'   `converged` of the convex solution at `gamma`. Last, `chosen_by` says whether gamma was set to
#'   give the chosen `"levels"`, by the `"criterion"`, or by the `"user"`.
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
tidy.coco_fit <- function(x, type = c("slices", "coclusters", "path", "modes", "tables"), ...) {
  check_dots_empty(...)
  x <- check_fit(x)
  switch(check_choice(type, c("slices", "coclusters", "path", "modes", "tables")),
    slices = cbind(tidy_slices(x), finer = unlist(coco_clusters(x, 2), use.names = FALSE)),
    modes = tidy_modes(x),
    coclusters = cocluster_table(x),
    path = coco_path(x),
    tables = tidy_tables(x)
  )
}

#' @rdname coco_tidiers
#' @export
glance.coco_fit <- function(x, ...) {
  check_dots_empty(...)
  x <- check_fit(x)
  counts <- cluster_counts(x$clusters)
  list2DF(c(
    stats::setNames(as.list(counts), paste0("k_", names(x$clusters))),
    list(
      coclusters = length(x$means), partition = x$partition, gamma = x$gamma,
      criterion = x$stages$convex$criterion, r.squared = variance_explained(x),
      nobs = cell_moments(x$x)$observed, n_missing = x$n_missing,
      gap = x$convex$gap, converged = x$convex$converged,
      chosen_by = x$stages$convex$chosen_by
    )
  ))
}

#' @rdname coco_tidiers
#' @export
augment.coco_fit <- function(x, newdata = NULL, mode = NULL, at = NULL, adjust = NULL,
                             precision = NULL, ...) {
  check_dots_empty(...)
  x <- check_fit(x)
  if (!is.null(newdata)) x <- with_new_slices(x, newdata, mode, adjust, precision)
  index <- cells_asked(x, at, length(x$clusters) + 3, "A table of every cell")
  slices <- lapply(seq_along(x$clusters), function(d) {
    labels <- make.unique(paste(slice_labels(x, d)), sep = "_")[index[[d]]]
    factor(labels, labels)
  })
  names(slices) <- names(x$clusters)
  clusters <- Map(function(labels, kept) unname(labels[kept]), x$clusters, index)
  names(clusters) <- paste0(".cluster_", names(slices))
  cells <- dense_cells(take_slices(x$x, index))
  value <- as.vector(cells)
  fitted <- as.vector(fitted_part(x, "means", index))
  keyed_table(cross(slices), c(
    list(value = value), cross(clusters), list(.fitted = fitted, .resid = value - fitted),
    if (is_weighted(cells)) list(.weight = as.vector(cell_weights(cells)))
  ))
}

tidy_tables <- function(fit) {
  layout <- fit_layout(fit)
  if (is.null(layout)) {
    abort(
      "{.arg type} is {.val tables}, but this is the fit of one array.",
      "Join tables on the same samples with {.fn coco_bind}, and fit that."
    )
  }
  blocks <- lapply(block_means(fit$x, column_blocks(fit), quiet_runtime()), unfold, 3 - layout$mode)
  overall <- c(slice_means(fit$x, 3 - layout$mode)$means)
  squares <- rowSums(blocks$counts * (blocks$means - overall)^2, na.rm = TRUE)
  tables <- renumber(layout$columns$table)
  is_apart <- ncol(blocks$means) > 1 && sum(squares) > 0
  data.frame(
    table = unique(layout$columns$table), slices = tabulate(tables),
    share = if (is_apart) c(rowsum(squares, tables)) / sum(squares) else NA_real_
  )
}

tidy_modes <- function(fit) {
  test <- function(name) {
    verdicts <- fit$stages$choice$verdicts
    vapply(seq_along(fit$clusters), function(d) c(verdicts[[d]][[name]], NA)[1], 1)
  }
  data.frame(
    mode = names(fit$clusters), k = cluster_counts(fit$clusters), structure = unname(fit$structure),
    lead = unname(fit$lead),
    agreement = unname(mapply(agreement, fit$clusters, fit$convex$clusters)),
    differ = test("differ"), gaps = test("gaps"), finer = cluster_counts(coco_clusters(fit, 2)),
    background = unname(fit$background)
  )
}
