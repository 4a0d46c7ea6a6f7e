#' Print and summarise a fit
#'
#' `print()` shows each mode's clusters and verdict, where the clusters come from, how much they
#' explain, and the certificate. `summary()` adds the members of each cluster and the most
#' distinctive co-clusters.
#'
#' A co-cluster's distinctiveness is its `share` of the variation between co-clusters: its observed
#' cells times the squared distance of its mean from the overall mean, over the sum of these.
#'
#' @param x,object A `coco_fit` from [coco()].
#' @param n A whole number: the most clusters of each mode, and the most co-clusters, to show.
#' @param ... Ignored by `print()`. Must be empty for `summary()`.
#'
#' @return `print()` returns `x`, invisibly. `summary()` returns a list of class
#'   `summary.coco_fit`, with `members` (for each mode, the slices of every cluster) and
#'   `coclusters` (the `n` most distinctive, with the columns of `tidy(object, "coclusters")` but
#'   `share` in place of `sd`).
#' @seealso [tidy()][coco_tidiers] for complete tables.
#' @export
#' @examples
#' fit <- coco(nyc_departures)
#' fit
#' summary(fit, n = 4)
print.coco_fit <- function(x, ...) {
  writeLines(overview_lines(check_fit(x)))
  invisible(x)
}

overview_lines <- function(fit) {
  facts <- c(
    Clusters = partition_text(fit), Modules = modules_text(fit), Runs = runs_text(fit),
    Finer = finer_text(fit), Data = data_text(fit), Missing = missing_text(fit),
    Fit = explained_text(fit), Convex = convex_text(fit), Solver = solver_text(fit)
  )
  c(
    paste(
      "Convex co-clustering of a", format_shape(dim(fit$x)),
      if (length(dim(fit$x)) == 2) "matrix" else "array"
    ),
    "", mode_lines(fit), "", unlist(Map(labelled_lines, names(facts), facts), use.names = FALSE)
  )
}

labelled_lines <- function(label, text) {
  lines <- strwrap(text, line_width() - 11)
  paste0(format(c(paste0(label, ":"), character(length(lines) - 1)), width = 11), lines)
}

mode_lines <- function(fit, most = 7) {
  shown <- utils::head(seq_along(fit$clusters), most)
  left <- paste(
    format(c("mode", shorten(names(fit$clusters)[shown], 24))),
    format(c("slices", format_count(dim(fit$x)[shown])), justify = "right"),
    format(c("clusters", format_count(cluster_counts(fit$clusters)[shown])), justify = "right"),
    sep = "  "
  )
  found <- replace(fit$structure, following_modes(fit), "modules")[shown]
  if (!all(is.na(found))) {
    left <- paste(left, format(c("structure", replace(found, is.na(found), ""))), sep = "  ")
  }
  room <- line_width() - nchar(left[1], "width") - 4
  sizes <- vapply(shown, function(mode) {
    if (mode %in% fit$modes) sizes_text(tabulate(fit$clusters[[mode]]), room) else "not clustered"
  }, character(1))
  hidden <- length(fit$clusters) - most
  c(
    paste0("  ", left, "  ", c("sizes", sizes)),
    if (hidden > 0) paste("  and", count_of(hidden, "more mode"))
  )
}

sizes_text <- function(sizes, room) {
  if (nchar(toString(sizes)) <= room) {
    return(toString(sizes))
  }
  paste("largest", format_within(sort(sizes, decreasing = TRUE), room - 8))
}
