#' The tree of one mode
#'
#' Gives a tree of the slices of a mode, in the classes that [cutree()], [heatmap()] and the
#' packages dendextend, pheatmap and ComplexHeatmap take.
#'
#' @param x,object A `coco_fit` from [coco()].
#' @param mode The name or number of a clustered mode. `NULL` picks the first that has a tree.
#' @param type A string: `"path"` for the order in which the slices fuse as gamma grows, or
#'   `"clusters"` for a tree whose main branches are the fit's clusters. Draw the second.
#' @param hang A number: how far the leaves hang below their parents, as a share of the tree's
#'   height. If it is negative, they reach down to 0.
#' @param ... Must be empty.
#'
#' @section The tree of the path:
#' It comes from the mode's own convex path, on the denoised slices. A height is the gamma at which
#' two clusters fuse, rounded up to the path's next step, so heights may tie. In a mode of over
#' 4,000 slices, those outside the graph join at 0. They are not on the scale of [coco_path()],
#' which belongs to all the modes together.
#'
#' A cut of this tree need not agree with [coco_clusters()]. Outlying slices fuse last, so a plain
#' cut often gives one giant cluster and a few strays: prefer `coco_select(fit, k = )`. Modules and
#' blocks come from other trees.
#'
#' @section The tree of the clusters:
#' This is the tree beside the [heatmap][plot.coco_fit], with its leaves in the order of
#' [coco_order()]. Cut at the fit's number of clusters, it gives exactly [coco_clusters()].
#'
#' Ward's method on the denoised slices joins the slices of each cluster, and then the clusters. The
#' heights serve only for drawing, and the root is at 1. Where [coco_order()] keeps a mode in
#' sequence, only neighbours join.
#'
#' @return An object of class `hclust` or `dendrogram`, with one labelled leaf per slice.
#' @importFrom stats as.hclust
#' @export
#' @examples
#' fit <- coco(nyc_departures)
#' months <- as.hclust(fit, mode = "month", type = "clusters")
#' plot(months)
#' clusters <- coco_clusters(fit)$month
#' table(cut = cutree(months, k = max(clusters)), fit = clusters)
#'
#' heatmap(
#'   nyc_departures[, , "Jul"],
#'   Rowv = as.dendrogram(fit, "destination", "clusters"),
#'   Colv = as.dendrogram(fit, "hour", "clusters"), scale = "none"
#' )
as.hclust.coco_fit <- function(x, mode = NULL, type = c("path", "clusters"), ...) {
  check_dots_empty(...)
  x <- check_fit(x)
  mode <- match_tree(mode, x)
  type <- check_choice(type, c("path", "clusters"))
  path_tree <- x$stages$modes$trees[[mode]]
  tree <- if (type == "path") shorten_chains(path_tree) else cluster_tree(x, mode)
  merge <- turn_branches(tree$merge)
  structure(
    list(
      merge = merge, height = tree$height, order = leaf_order(merge),
      labels = slice_labels(x, mode), method = if (type == "path") "convex" else "clusters",
      call = call("as.hclust", quote(fit), mode = names(x$clusters)[mode]), dist.method = NULL
    ),
    class = "hclust"
  )
}

#' @rdname as.hclust.coco_fit
#' @importFrom stats as.dendrogram
#' @export
as.dendrogram.coco_fit <- function(object, mode = NULL, type = c("path", "clusters"), hang = -1,
                                   ...) {
  hang <- as_plain(hang)
  if (!is_number(hang)) abort("{.arg hang} must be one number, such as 0.1, not {describe(hang)}.")
  stats::as.dendrogram(as.hclust.coco_fit(object, mode, type, ...), hang = hang)
}

has_tree <- function(fit, mode) !is.null(fit$stages$modes$trees[[names(fit$clusters)[mode]]])

match_tree <- function(mode, fit) {
  with_tree <- Filter(function(mode) has_tree(fit, mode), seq_along(fit$clusters))
  mode <- if (is.null(mode)) c(with_tree, 1L)[1] else match_one_mode(mode, fit)
  if (!mode %in% with_tree) {
    abort(
      "The mode {quote_text(names(fit$clusters)[mode])} has no tree, because it
       {if (mode %in% fit$modes) 'has one slice' else 'was not clustered'}.",
      if (length(with_tree) > 0) {
        "Set {.arg mode} to one of {toString(quote_text(names(fit$clusters)[with_tree]))}."
      }
    )
  }
  mode
}
