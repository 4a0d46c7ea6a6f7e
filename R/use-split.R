#' Look inside one cluster
#'
#' Fits the slices of one cluster alone, as for subtypes within a lineage. The other modes keep all
#' their slices, and are clustered anew for the differences that remain.
#'
#' The new fit has the settings of the old, apart from `k` and `gamma`. Totals, centres, spreads and
#' the effects of covariates are found again, from these slices only. Slices that had no names are
#' named by their positions in the old fit.
#'
#' @param fit A `coco_fit` from [coco()].
#' @param mode The name or number of a clustered mode. A mode that is tied to it keeps the same
#'   slices.
#' @param cluster Whole numbers: the cluster, or several to fit together.
#' @param level The number 1 or 2: the level that `cluster` belongs to, as in [coco_clusters()].
#'
#' @return A `coco_fit` of those slices.
#' @export
#' @examples
#' fit <- coco(iris[1:4], k = 2, modes = 1)
#' inside <- coco_split(fit, mode = 1, cluster = 2)
#' clusters <- coco_clusters(inside)[[1]]
#' table(clusters, iris$Species[as.integer(names(clusters))])
coco_split <- function(fit, mode, cluster, level = 1) {
  fit <- check_fit(fit)
  if (missing(mode) || missing(cluster)) {
    abort(
      "{.fn coco_split} needs a {.arg mode} and a {.arg cluster}, as in
       {.code coco_split(fit, 1, 2)}."
    )
  }
  mode <- check_clustered(match_one_mode(mode, fit), fit$x, fit$modes, "mode")
  labels <- coco_clusters(fit, level)[[mode]]
  members <- cluster_members(labels, as_plain(cluster), names(fit$clusters)[mode])
  roles <- roles_of(mode, fit$tie)
  index <- replace(lapply(dim(fit$x), seq_len), roles, list(members))
  runtime <- fit_runtime(fit)
  x <- measure_cells(original_slices(fit_cells(fit), index, runtime), runtime)
  if (cell_count(x) <= small_array) x <- dense_cells(x)
  check_values(if (cell_moments(x)$observed > 0) x else NA, "cluster")
  names <- lapply(seq_along(index), function(d) {
    if (d %in% roles) slice_labels(fit, d)[members] else dimnames(x)[[d]]
  })
  names(names) <- names(fit$clusters)
  dimnames(x) <- names

  settings <- part_settings(fit, index)
  asked <- fit$stages$request
  fit_array(x, settings, new_request(criterion = asked$criterion, refine = asked$refine), runtime)
}

cluster_members <- function(labels, cluster, mode) {
  if (length(cluster) == 0 || !is_whole(cluster) || !all(cluster %in% labels)) {
    abort(
      "{.arg cluster} must be whole numbers from 1 to {max(labels)}, the clusters of {.val {mode}},
       not {describe(cluster)}."
    )
  }
  members <- unname(which(labels %in% cluster))
  if (length(members) < 2) {
    abort("Cluster {cluster} of {.val {mode}} has one slice, so there is nothing to split.")
  }
  members
}

# The settings with which the slices `index` of a fit are fitted again.
part_settings <- function(fit, index) {
  settings <- fit$stages$settings
  settings$weights <- take_weights(settings$weights, index)
  settings$layout <- take_layout(settings$layout, index)
  rows <- index[match(names(fit$adjust), names(fit$clusters))]
  adjust <- Map(function(facts, own) facts[own, , drop = FALSE], fit$adjust, rows)
  replace(settings, "adjust", list(if (length(adjust) > 0) adjust))
}
