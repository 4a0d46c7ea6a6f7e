# The class `coco_weights`: its constructor, its methods, and matching one to an array.

weights_format <- 1L

# `shape` is NA where the graphs do not tell a mode's length. `slices` has the names of each graph's
# nodes, where they are known. Default weights were `tuned` to give their levels at some `gamma`,
# and have stars in the modes that are `starred`.
new_weights <- function(graphs, method, shape, mode_names, rank = NULL, slices = NULL,
                        tuned = NULL) {
  structure(
    list(
      graphs = stats::setNames(graphs, mode_names),
      method = method,
      shape = as.integer(shape),
      rank = rank,
      format_version = weights_format,
      slices = if (any(lengths(slices) > 0)) unname(slices),
      tuned = tuned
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
  if (length(order) == length(modes)) order <- order_modes(names(weights$graphs), modes)
  shape <- weights$shape[order]
  if (length(shape) != length(modes) || any(shape != dim(x), na.rm = TRUE)) {
    abort(
      "{.arg weights} was made for an array of shape
       {format_shape(replace(shape, is.na(shape), '?'))}, but {.arg x} has shape
       {format_shape(dim(x))}.",
      "Make weights for this array, with one graph or NULL per mode."
    )
  }
  graphs <- lapply(seq_along(modes), function(d) {
    own <- order[d]
    graph <- match_nodes(weights$graphs[[own]], weights$slices[[own]], is.na(shape[d]), x, d)
    check_edges(graph, modes[d], dim(x)[d], "weights")
  })
  tuned <- weights$tuned
  if (!is.null(tuned)) tuned$starred <- tuned$starred[order]
  new_weights(graphs, weights$method, dim(x), modes, weights$rank[order], dimnames(x), tuned)
}

# Renumbers a graph whose `nodes` have names as the slices of mode `d`. One that was `listed` edge
# by edge may leave slices out, and has no order to fall back on.
match_nodes <- function(graph, nodes, listed, x, d) {
  slices <- dimnames(x)[[d]]
  mode <- mode_names(x)[d]
  if (is.null(graph) || is.null(nodes) || (is.null(slices) && !listed)) {
    return(graph)
  }
  if (is.null(slices)) slices <- as.character(seq_len(dim(x)[d]))
  # as.matrix() numbers the rows of a `dist` that has no labels.
  numbered <- identical(nodes, paste(seq_along(nodes))) && !setequal(nodes, slices)
  if (numbered && !listed) nodes <- NULL
  absent <- if (listed) "NA" else "position"
  count <- if (listed) length(nodes) else length(slices)
  places <- match_names(nodes, count, slices, length(slices), "weights", mode, absent)
  if (!all(seq_len(count) %in% places)) {
    abort(
      "In {.arg weights}, the graph of mode {.val {mode}} names slices that {.arg x} lacks:
       {format_some(quote_text(nodes[!seq_len(count) %in% places]))}.",
      "Correct the names, or drop their edges. The slices are {format_some(quote_text(slices), 3)}."
    )
  }
  ends <- lapply(graph[c("i", "j")], match, places)
  graph[c("i", "j")] <- list(do.call(pmin, ends), do.call(pmax, ends))
  if (identical(places, seq_along(places))) graph else graph[order(graph$j, graph$i), ]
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

# The weights for the slices `index`. A method's name stays as it is.
take_weights <- function(weights, index) {
  if (is.character(weights)) {
    return(weights)
  }
  graphs <- Map(take_graph, weights$graphs, index, weights$shape)
  new_weights(
    graphs, weights$method, lengths(index), names(graphs), weights$rank, NULL, weights$tuned
  )
}

# A slice that is left out hands its edges to a neighbour, so that a chain stays a chain.
take_graph <- function(graph, kept, slices) {
  if (is.null(graph)) {
    return(NULL)
  }
  heir <- match(seq_len(slices), kept)
  links <- graph[order(graph$weight), ]
  repeat {
    from <- c(rbind(links$i, links$j))
    to <- c(rbind(links$j, links$i))
    open <- is.na(heir[from]) & !is.na(heir[to])
    if (!any(open)) break
    heir[from[open]] <- heir[to[open]]
  }
  contract_graph(graph[!is.na(heir[graph$i]), ], replace(heir, is.na(heir), 1L))
}

weight_methods <- c("adaptive", "paper", "uniform")
