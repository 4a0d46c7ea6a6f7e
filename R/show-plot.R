#' Plot a fit
#'
#' `plot()` draws a fit. `ggplot2::autoplot()` returns the same plot undrawn, so that you can add
#' titles, scales and themes. Both need the package ggplot2.
#'
#' @param x,object A `coco_fit`, from [coco()] or [coco_select()].
#' @param type A string:
#'
#'   * `"heatmap"`: the data, reordered by cluster, with borders between the clusters.
#'   * `"means"`: the block means, one tile per co-cluster.
#'   * `"path"`: each mode's number of clusters against gamma.
#'   * `"criterion"`: how far the criterion lies above its minimum, against gamma.
#'   * `"tree"`: the [tree][as.hclust.coco_fit] of one mode, coloured by cluster.
#' @param modes For `"heatmap"` and `"means"`: the names or numbers of two modes, for the rows and
#'   the columns. By default, the two with the most clusters.
#' @param at For `"heatmap"` and `"means"`: a named list that fixes other modes at one slice each,
#'   by name or position, such as `list(month = "Jul")`. `"means"` shows that slice's cluster.
#' @param values For `"heatmap"`: `"observed"` (the default), `"fitted"` or `"residual"`.
#' @param mode For `"tree"`: the name or number of a mode. By default, the first that has a tree.
#' @param ... `plot()` passes these on to `autoplot()`, where they must be empty.
#'
#' @section Heatmaps and means:
#' Modes that are neither shown nor fixed make the panels: one for each combination of their
#' clusters, averaged over its slices. Of more than 12 panels, the 12 largest are drawn. Clusters
#' follow the order of their mode's tree, so similar ones lie together. `#2` stands for cluster 2.
#'
#' Missing cells are grey. Residuals, and values that spread to both sides of zero, get a blue to
#' red scale; other values get viridis. Both suit colour-blind readers. If a few extreme cells would
#' use up the scale, it stops at the 1st or 99th percentile and its end is marked.
#'
#' A long mode is labelled by cluster and not by slice, and borders between clusters too thin to see
#' are left out. Past half a million cells, neighbouring slices are averaged. The caption reports
#' whatever was averaged or left out; remove it with `+ ggplot2::labs(caption = NULL)`.
#'
#' @return A ggplot; `plot()` returns it invisibly.
#' @export
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- coco(nyc_departures)
#' plot(fit)
#' plot(fit, modes = c("hour", "month"), at = list(destination = "LAX"), values = "residual")
#' ggplot2::autoplot(fit, type = "tree", mode = "month") + ggplot2::labs(title = "Months")
plot.coco_fit <- function(x, type = "heatmap", ...) {
  drawing <- autoplot.coco_fit(x, type, ...)
  print(drawing)
  invisible(drawing)
}

#' @rdname plot.coco_fit
#' @method autoplot coco_fit
#' @rawNamespace S3method(ggplot2::autoplot, coco_fit)
autoplot.coco_fit <- function(object, type = "heatmap", # nolint: object_name_linter.
                              modes = NULL, at = NULL, values = NULL, mode = NULL, ...) {
  check_dots_empty(...)
  check_fit(object)
  check_installed("ggplot2", "Plotting a fit")
  plots <- list(
    heatmap = plot_heatmap, means = plot_means, path = plot_path, criterion = plot_criterion,
    tree = plot_tree
  )
  draw <- plots[[check_choice(type, names(plots))]]
  given <- Filter(Negate(is.null), list(modes = modes, at = at, values = values, mode = mode))
  valid <- names(formals(draw))[-1]
  if (!all(names(given) %in% valid)) {
    abort(
      "A plot of type {quote_text(type)} does not use {.arg {setdiff(names(given), valid)}}.",
      if (length(valid) > 0) "It takes {.arg {valid}}."
    )
  }
  do.call(draw, c(list(quote(object)), given))
}

# ggplot2 supplies this pronoun wherever it evaluates an aesthetic.
utils::globalVariables(".data")
