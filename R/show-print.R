#' Print and summarise a fit
#'
#' `print()` shows on one screen the clusters' sizes, how they were chosen, how much they explain
#' and whether the solver converged. `summary()` adds the members of each cluster and the most
#' distinctive co-clusters.
#'
#' The duality gap certifies the convex solution at the selected gamma. When the clusters were
#' refined from that solution, or cut to a given `k`, it does not cover that last step.
#'
#' A co-cluster's distinctiveness is its `share` of the variation between co-clusters: its number of
#' observed cells times the squared distance from its mean to the overall mean, as a fraction of the
#' sum over all co-clusters.
#'
#' @param x,object A `coco_fit`, from [coco()] or [coco_select()].
#' @param n A whole number: the most clusters of each mode, and the most co-clusters, to show.
#' @param ... Ignored by `print()`. Must be empty for `summary()`.
#'
#' @return `print()` returns `x`, invisibly. `summary()` returns a list of class
#'   `summary.coco_fit`, with `members` (for each mode, the slices of every cluster) and
#'   `coclusters` (the `n` most distinctive rows of `tidy(object, "coclusters")`, with `share`).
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
    Partition = partition_text(fit), Gamma = gamma_text(fit), Fit = explained_text(fit),
    Missing = missing_text(fit), Solver = solver_text(fit)
  )
  c(
    paste(
      "Convex co-clustering of a", format_shape(dim(fit$x)),
      if (is.matrix(fit$x)) "matrix" else "array"
    ),
    "", mode_lines(fit), "", unlist(Map(labelled_lines, names(facts), facts), use.names = FALSE)
  )
}

# Narrower than this, the overview would outgrow a screen.
line_width <- function() max(getOption("width"), 72)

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

partition_text <- function(fit) {
  if (!is.null(fit$k)) {
    paste0(
      "cut from each mode's tree to k = ", toString(fit$k),
      if (anyNA(fit$k[fit$modes])) " (NA: chosen from the data)", if (fit$refine) ", then refined"
    )
  } else if (fit$partition == "convex") {
    "that of the convex solution"
  } else {
    convex <- format_shape(cluster_counts(fit$convex$clusters))
    paste0("refined from the convex solution, which has ", convex, " clusters")
  }
}

gamma_text <- function(fit) {
  paste0(
    format(fit$gamma, digits = 4),
    if (fit$chosen_by == "user") {
      ", as given"
    } else {
      paste(", chosen by", criterion_name(fit), "on a path of", count_of(nrow(fit$path), "step"))
    },
    "; ", sub("user", "your own", fit$weights$method), " weights",
    if (fit$at_edge) ". It lies at the edge of the grid, so try a wider one"
  )
}

explained_text <- function(fit) {
  share <- variance_explained(fit)
  if (is.na(share)) {
    return("the data are constant")
  }
  paste0(
    format_percent(share), " of the variance explained by ",
    count_of(length(fit$means), "co-cluster"),
    if (fit$loss == "huber") {
      paste0(", outliers included; Huber loss with threshold ", format(fit$threshold, digits = 3))
    }
  )
}

missing_text <- function(fit) {
  if (fit$n_missing == 0) {
    return(NULL)
  }
  paste0(
    count_of(fit$n_missing, "cell"), " (", format_percent(fit$n_missing / length(fit$x)), "), ",
    if (fit$missing == "mask") "left out of the loss" else "imputed",
    if (fit$missing == "impute" && !is.null(fit$completion)) paste(" at rank", fit$completion$rank),
    "; means use observed cells"
  )
}

solver_text <- function(fit) {
  gap <- format(fit$convex$gap, digits = 2)
  failed <- sum(!fit$path$converged)
  paste0(
    if (fit$convex$converged) {
      paste0(
        "converged; a relative duality gap of ", gap, " certifies the convex solution",
        switch(fit$partition,
          refined = ", not the refinement",
          cut = ", not the cut"
        )
      )
    } else {
      paste("DID NOT CONVERGE; the relative duality gap is", gap)
    },
    if (failed > 0) paste0(". ", count_of(failed, "step"), " of the path did not converge"),
    if (failed > 0 || !fit$convex$converged) ". Raise max_iter in coco_control()"
  )
}
