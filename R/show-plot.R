#' Plot a fit
#'
#' `plot()` draws a fit. `ggplot2::autoplot()` returns the plot undrawn, to take titles, scales and
#' themes. Both need ggplot2.
#'
#' @param x,object A `coco_fit` from [coco()].
#' @param type A string:
#'
#'   * `"heatmap"`: the data, reordered by cluster, with trees and any known groups beside them.
#'   * `"means"`: the block means, one tile per co-cluster. With `mode`, points with the 95%
#'     intervals of [`confint()`][confint.coco_fit], and open points where it gives none.
#'   * `"trajectories"`: time across, a line per cluster, and a panel per module.
#'   * `"markers"`: the [markers][coco_markers] of each cluster of one mode, across its slices.
#'   * `"levels"`: the score of each number of clusters, as in [coco_levels()].
#'   * `"path"`: each mode's number of clusters in the convex estimate, against gamma.
#'   * `"criterion"`: how far the criterion for gamma lies above its minimum.
#'   * `"tree"`: the [tree of one mode's path][as.hclust.coco_fit], with its clusters marked.
#' @param modes For `"heatmap"` and `"means"`: the names or numbers of two modes, for the rows and
#'   the columns (or colours). By default, those with an `annotation`, then those with several
#'   slices in `at`, and then those with the most clusters.
#' @param at For `"heatmap"`, `"means"` and `"trajectories"`: a list named by mode, of the slices to
#'   keep, by name or position, as in `list(gene = c("CD3D", "CD19"), month = "Jul")`. A name picks
#'   every slice that has it. `"means"` shows those slices' clusters.
#' @param values For `"heatmap"`: `"observed"` (the default), `"fitted"` or `"residual"`.
#' @param mode The name or number of a mode.
#'
#'   * For `"means"`: the one whose slices are the independent units.
#'   * For `"trajectories"`: the one whose clusters are the lines. By default, one that leads.
#'   * For `"markers"`: the one whose clusters are described. By default, the first with an
#'     `annotation`, or else the first that was clustered.
#'   * For `"tree"`: by default, the first that has a tree.
#' @param annotation For `"heatmap"` and `"markers"`: a list named by mode, of known groups or
#'   covariates to draw as bars. Each element is a vector with an entry per slice, or a data frame
#'   with a row per slice.
#' @param trees For `"heatmap"` and `"markers"`: `TRUE`, `FALSE`, or the names or numbers of the
#'   modes whose trees are drawn. By default all are, unless the panels wrap over several rows.
#' @param labels For `"heatmap"`, `"markers"` and `"tree"`: `TRUE`, `FALSE`, or the names or numbers
#'   of the modes whose slices are all named. By default, slices are named if they fit, which about
#'   60 do. Allow an inch of the figure for every 14.
#' @param n For `"markers"`: a whole number, the most markers for each cluster. By default 10, or
#'   fewer where that would make more than 50 rows.
#' @param direction For `"markers"`: as in [coco_markers()].
#' @param background Wherever `at` applies: `TRUE` (the default), or `FALSE` to leave out the slices
#'   that do not differ between the leaders' clusters.
#' @param along For `"trajectories"`: the name or number of the mode across, such as time or dose.
#'   By default the shortest mode that is `ordered`, else the shortest whose names are
#'   [in order][coco_order], else the shortest. Its slices are evenly spaced, and sorted if their
#'   names are numbers.
#' @param ... `plot()` passes these on to `autoplot()`, where they must be empty.
#'
#' @section Panels and colours:
#' Further modes make the panels: one for each combination of their clusters, averaged over its
#' slices. Of more than 12 panels, the 12 largest are drawn. Where there is room, the heatmap and
#' the trajectories give a panel to each slice of a mode that has one cluster, and of an
#' `"undecided"` mode of up to 6 slices for which no `k` was given.
#'
#' Slices and clusters are in the order of [coco_order()], and `#2` stands for cluster 2. The colour
#' scale stops at the 1st or 99th percentile if a few extreme cells would use it up. Past half a
#' million cells, neighbouring slices are averaged. The caption says what was averaged or left out;
#' remove it with `+ ggplot2::labs(caption = NULL)`.
#'
#' With a `precision`, averages are weighted, and a tile with less than the median `weight` fades.
#'
#' Bound tables get a panel each, with the samples across and each table in units of its own spread.
#' With `modes`, or an `annotation` of the variables, they share one panel.
#'
#' @section Markers:
#' Each row is a marker, averaged over any further modes and standardised. It is drawn once,
#' beside the cluster where its effect is largest. Up to 200 are named.
#'
#' @section Annotation:
#' Numbers, dates and ordered factors run from pale to dark, so turn numbered groups into a factor.
#'
#' If the slices have names, the entries are matched to them by a vector's names, by a data frame's
#' row names, or by a column that holds the slices' names, which is then not drawn. Every slice
#' needs an entry, and other entries are ignored. Anything else is matched by position.
#'
#' The bars have the aesthetics `bar1`, `bar2` and so on. Retitle one with
#' `+ ggplot2::labs(bar1 = )`, and recolour it with
#' `+ ggplot2::scale_fill_manual(aesthetics = "bar1", values = )` or another fill scale.
#'
#' @return A ggplot; `plot()` returns it invisibly. The `data` of a heatmap have one row per tile,
#'   with its `row`, `column`, `panel` and `value`, and its `row_slice`, `row_cluster`,
#'   `column_slice` and `column_cluster`. These four are `NA` where a tile averages several. Markers
#'   have the same. Points have a `value`, with `conf.low` and `conf.high` or, in trajectories,
#'   `row_cluster` and `column_slice`.
#' @export
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' x <- scale(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec")])
#' names(dimnames(x)) <- c("car", "measure")
#' known <- data.frame(cylinders = factor(mtcars$cyl), gears = mtcars$gear)
#' plot(coco(x, k = c(3, 2)), annotation = list(car = known), trees = "car")
#'
#' fit <- coco(nyc_departures)
#' plot(fit, modes = c("hour", "month"), at = list(destination = "LAX"), values = "residual")
#' plot(fit, "trajectories", mode = "month", along = "hour")
#' plot(fit, "means")
#' plot(fit, "markers", mode = "month", n = 5, direction = "up")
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
                              modes = NULL, at = NULL, values = NULL, mode = NULL,
                              annotation = NULL, trees = NULL, labels = NULL, n = NULL,
                              direction = NULL, background = NULL, along = NULL, ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  check_installed("ggplot2", "Plotting a fit")
  plots <- list(
    heatmap = plot_heatmap, means = plot_means, path = plot_path, criterion = plot_criterion,
    tree = plot_tree, levels = plot_levels, markers = plot_markers, trajectories = plot_trajectories
  )
  draw <- plots[[check_choice(type, names(plots))]]
  given <- Filter(Negate(is.null), list(
    modes = modes, at = at, values = values, mode = mode, annotation = annotation, trees = trees,
    labels = labels, n = n, direction = direction, background = background, along = along
  ))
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
