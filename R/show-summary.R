#' @rdname print.coco_fit
#' @export
summary.coco_fit <- function(object, n = 10, ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  n <- check_count(n)
  members <- lapply(seq_along(object$clusters), function(mode) {
    split(slice_labels(object, mode), object$clusters[[mode]])
  })
  structure(
    list(
      overview = overview_lines(object),
      members = stats::setNames(members, names(object$clusters)),
      coclusters = distinctive_coclusters(object, n),
      overall_mean = cell_moments(object$x)$mean, modes = object$modes, n = n,
      background = object$background
    ),
    class = "summary.coco_fit"
  )
}

distinctive_coclusters <- function(fit, n) {
  table <- tidy_coclusters(fit)
  distance <- abs(table$mean - cell_moments(fit$x)$mean)
  unit <- max(distance, na.rm = TRUE)
  squares <- c(fit$counts) * (distance / unit)^2
  share <- if (unit > 0) squares / sum(squares, na.rm = TRUE) else distance
  keys <- seq_along(fit$clusters)
  table <- keyed_table(table[keys], c(table[-keys], list(share = share), lapply(fit$totals, c)))
  table <- table[utils::head(order(-share, na.last = NA), n), ]
  rownames(table) <- NULL
  table
}

#' @export
print.summary.coco_fit <- function(x, ...) {
  writeLines(x$overview)
  for (mode in x$modes) {
    writeLines(c("", paste("Clusters of", names(x$members)[mode])))
    writeLines(member_lines(x$members[[mode]], x$n, x$background[mode]))
  }
  overall <- format(zapsmall(c(x$overall_mean, x$coclusters$mean), 12)[1], digits = 3)
  writeLines(c("", paste0("Most distinctive co-clusters (the overall mean is ", overall, ")")))
  shown <- x$coclusters
  shown$share <- format_percent(shown$share)
  print(shown, digits = 3, row.names = FALSE)
  writeLines(strwrap(width = line_width(), c(
    "share: of all the variation between co-clusters.",
    if (!is.null(shown[["ratio"]])) {
      paste(
        "mean: of the transformed counts. total: of the raw counts.",
        "ratio: that total over what the totals of its slices predict."
      )
    }
  )))
  invisible(x)
}

# The `most` largest clusters, in the order of their labels.
member_lines <- function(members, most, background) {
  sizes <- lengths(members)
  shown <- sort(utils::head(order(-sizes), most))
  left <- paste0("  ", format(shown), " ", format(paste0("(", sizes[shown], ")")), "  ")
  left <- paste0(left, ifelse(shown %in% background, "background: ", ""))
  hidden <- length(members) - most
  c(
    paste0(left, mapply(format_within, members[shown], line_width() - nchar(left))),
    if (hidden > 0) {
      paste0("  and ", count_of(hidden, "more cluster"), "; tidy() lists every slice")
    }
  )
}
