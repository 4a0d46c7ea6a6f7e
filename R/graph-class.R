# The class `coco_weights`: its constructor, its methods, and matching one to an array.

weights_format <- 1L

# `shape` is NA where the graphs do not tell a mode's length.
new_weights <- function(graphs, method, shape, mode_names, rank = NULL) {
  structure(
    list(
      graphs = stats::setNames(graphs, mode_names),
      method = method,
      shape = as.integer(shape),
      rank = rank,
      format_version = weights_format
    ),
    class = "coco_weights"
  )
}

# Returns a method's name as it is, and a weights object with its graphs in the order of `x`.
check_weights <- function(weights, x) {
  if (is.character(weights)) {
    return(check_choice(weights, weight_methods))
  }
  if (!inherits(weights, "coco_weights")) {
    abort(
      "{.arg weights} must be a method's name or a weights object, not {describe(weights)}.",
      "Use {.fn coco_weights}, or {.fn as_coco_weights} for your own graphs."
    )
  }
  check_format(weights, weights_format, "weights")
  modes <- mode_names(x)
  order <- seq_along(weights$graphs)
  if (setequal(names(weights$graphs), modes)) order <- match(modes, names(weights$graphs))
  shape <- weights$shape[order]
  if (length(shape) != length(modes) || any(shape != dim(x), na.rm = TRUE)) {
    abort(
      "{.arg weights} was made for an array of shape
       {format_shape(replace(shape, is.na(shape), '?'))}, but {.arg x} has shape
       {format_shape(dim(x))}.",
      "Make weights for this array, with one graph or NULL per mode."
    )
  }
  graphs <- Map(check_edges, weights$graphs[order], modes, dim(x), "weights")
  new_weights(graphs, weights$method, dim(x), modes, weights$rank[order])
}

#' @export
as.data.frame.coco_weights <- function(x, ...) {
  column <- function(name) unlist(lapply(x$graphs, `[[`, name), use.names = FALSE)
  data.frame(
    mode = rep(names(x$graphs), vapply(x$graphs, NROW, numeric(1))),
    i = as.integer(column("i")),
    j = as.integer(column("j")),
    weight = as.double(column("weight"))
  )
}

#' @export
print.coco_weights <- function(x, ...) {
  edges <- vapply(x$graphs, function(graph) {
    if (NROW(graph) == 0) {
      return("no penalty")
    }
    range <- paste(unique(signif(range(graph$weight), 2)), collapse = " to ")
    paste0(nrow(graph), if (nrow(graph) == 1) " edge" else " edges", " of weight ", range)
  }, character(1))
  rank <- if (!is.null(x$rank)) paste(", from a Tucker rank of", format_shape(x$rank))
  writeLines(c(
    paste0("Co-clustering weights (", x$method, ")", rank),
    paste0("  ", format(names(x$graphs)), "  ", edges)
  ))
  invisible(x)
}
