#' The tree of one mode
#'
#' Gives the order in which the slices of a mode fuse as gamma grows, in the classes that
#' [cutree()], [heatmap()] and the package dendextend take.
#'
#' @param x,object A `coco_fit`, from [coco()] or [coco_select()].
#' @param mode The name or number of a clustered mode. `NULL` picks the first that has a tree.
#' @param ... Must be empty.
#'
#' @section Heights:
#' Each tree comes from its mode's own convex path, on the denoised slices. A height is the gamma of
#' that path at which two clusters fuse, rounded up to the path's next step. Heights never decrease
#' and may tie.
#' They span decades, so `plot(fit, type = "tree")` draws them on a log scale. They are not on
#' the scale of the gammas in [coco_path()], which belong to all the modes together.
#'
#' @section Cutting a tree:
#' `cutree(as.hclust(fit, mode), k)` need not agree with [coco_clusters()]:
#'
#' * Outlying slices fuse last, so a plain cut often gives one giant cluster and a few strays.
#'   `coco_select(fit, k = )` cuts the same tree where it has `k` sizeable clusters, and attaches
#'   the strays to them. That is usually the better way to get `k` clusters.
#' * Without `k`, the clusters come from the path of all the modes together, and refinement may
#'   then move slices between them.
#'
#' @return An object of class `hclust` or `dendrogram`, with one labelled leaf per slice. Branches
#'   are turned to follow the order of the slices as far as the tree allows.
#' @importFrom stats as.hclust
#' @export
#' @examples
#' fit <- coco(nyc_departures)
#' months <- as.hclust(fit, mode = "month")
#' plot(months)
#' table(cut = cutree(months, k = 3), fit = coco_clusters(fit)$month)
#'
#' heatmap(
#'   nyc_departures[, , "Jul"],
#'   Rowv = as.dendrogram(fit, "destination"), Colv = as.dendrogram(fit, "hour"), scale = "none"
#' )
as.hclust.coco_fit <- function(x, mode = NULL, ...) {
  check_dots_empty(...)
  check_fit(x)
  mode <- match_tree(mode, x)
  merge <- turn_branches(x$trees[[mode]]$merge)
  structure(
    list(
      merge = merge, height = x$trees[[mode]]$height, order = leaf_order(merge),
      labels = slice_labels(x, mode), method = "convex",
      call = call("as.hclust", quote(fit), mode = names(x$clusters)[mode]), dist.method = NULL
    ),
    class = "hclust"
  )
}

#' @rdname as.hclust.coco_fit
#' @importFrom stats as.dendrogram
#' @export
as.dendrogram.coco_fit <- function(object, mode = NULL, ...) {
  stats::as.dendrogram(as.hclust.coco_fit(object, mode, ...))
}

has_tree <- function(fit, mode) !is.null(fit$trees[[names(fit$clusters)[mode]]])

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

# The functions below loop over the merges, because a tree can be as deep as it has leaves.

# `merge` with the leaves numbered 1 to n and the merges n + 1 to 2n - 1.
child_nodes <- function(merge) ifelse(merge < 0, -merge, merge + nrow(merge) + 1L)

# One value per node: `leaves` at the leaves, and `combine()` of its two children at a merge.
fold_tree <- function(merge, leaves, combine) {
  children <- child_nodes(merge)
  values <- c(leaves, leaves[-1])
  for (i in seq_len(nrow(merge))) values[length(leaves) + i] <- combine(values[children[i, ]])
  values
}

node_sizes <- function(merge) fold_tree(merge, rep(1, nrow(merge) + 1), sum)

# Puts first the child whose slices come earlier on average.
turn_branches <- function(merge) {
  position <- fold_tree(merge, as.double(seq_len(nrow(merge) + 1)), sum) / node_sizes(merge)
  children <- child_nodes(merge)
  turn <- position[children[, 1]] > position[children[, 2]]
  merge[turn, ] <- merge[turn, 2:1]
  storage.mode(merge) <- "integer"
  merge
}

leaf_order <- function(merge) {
  n <- nrow(merge) + 1
  children <- child_nodes(merge)
  sizes <- node_sizes(merge)
  start <- numeric(2 * n - 1)
  for (i in rev(seq_len(n - 1))) start[children[i, ]] <- start[n + i] + c(0, sizes[children[i, 1]])
  order(start[seq_len(n)])
}
