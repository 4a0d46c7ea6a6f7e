#' Use your own graphs as weights
#'
#' Turns one graph per mode, such as a map of neighbouring regions, into
#' weights for [coco()] and [coco_solve()]. The weights are used as given. A graph need not be
#' connected. For runs in time, `coco(x, ordered = )` builds the chain for you.
#'
#' The graphs bind the convex estimate: its clusters are connected in them, so a chain gives runs of
#' consecutive slices. The clusters that [coco()] reports need not be, so use `refine = FALSE` to
#' keep that property. A given `k` is cut along your graph, and may differ from the list of
#' [coco_levels()]. Below the number of components, it joins some.
#'
#' @param list A list with one element per mode. Elements named after a mode go to that mode, and
#'   the others by position. Each element is one of:
#'   * a data frame with the columns `i`, `j` and `weight`, each pair once. `i` and `j` are either
#'     the slices' positions, as numbers, or their names, as strings or factors;
#'   * a symmetric matrix of weights, whose diagonal is ignored: a base matrix, a `table`, or one
#'     from the packages Matrix or slam. If both it and the slices have names, they are matched;
#'   * `NULL`, for no penalty: the mode keeps one cluster per slice.
#'
#'   A weight of zero means no edge.
#'
#' @return A list of class `coco_weights`, as from [coco_weights()].
#' @export
#' @examples
#' # Only consecutive years, and consecutive months, may fuse.
#' x <- matrix(nottem, nrow = 12, dimnames = list(month = month.abb, year = 1920:1939))
#' chain <- function(n) data.frame(i = 1:(n - 1), j = 2:n, weight = 1)
#' weights <- as_coco_weights(list(month = chain(12), year = chain(20)))
#' coco_solve(x, gamma = 40, weights = weights)$clusters
as_coco_weights <- function(list) {
  if (inherits(list, "coco_weights")) {
    return(list)
  }
  if (!is.list(list) || is.data.frame(list) || length(list) < 2) {
    abort(
      "{.arg list} must be a list with one graph or NULL per mode, two or more, not
       {describe(list)}."
    )
  }
  modes <- mode_names(array(0, rep(1, length(list)), lapply(list, function(graph) NULL)))
  for (graph in list) load_methods(graph)
  read <- Map(read_graph, list, modes)
  shape <- vapply(read, `[[`, 1, "size")
  nodes <- lapply(read, `[[`, "nodes")
  graphs <- Map(check_edges, lapply(read, `[[`, "edges"), modes, shape, "list", nodes)
  new_weights(graphs, "user", shape, modes, slices = nodes)
}

# The `edges` by number, the names of the `nodes` if they have any, and their number as `size` if
# the graph has all the slices.
read_graph <- function(graph, mode) {
  if (inherits(graph, "DataFrame")) graph <- as.data.frame(graph)
  if (length(dim(graph)) == 2 && !is.data.frame(graph)) {
    return(read_matrix(standard_graph(graph), mode))
  }
  nodes <- NULL
  if (is.data.frame(graph) && holds_text(graph[["i"]]) && holds_text(graph[["j"]])) {
    ends <- lapply(list(graph[["i"]], graph[["j"]]), function(x) as.character(as_plain(x)))
    nodes <- setdiff(unlist(ends), NA)
    graph[c("i", "j")] <- lapply(ends, match, nodes)
  }
  list(edges = graph, nodes = nodes, size = NA_real_)
}

read_matrix <- function(graph, mode) {
  sparse <- inherits(graph, "Matrix")
  n <- nrow(graph)
  is_square <- n == ncol(graph) && (sparse || holds_numbers(graph))
  nodes <- if (is.null(rownames(graph))) colnames(graph) else rownames(graph)
  if (is_square) {
    if (setequal(nodes, colnames(graph))) {
      graph <- graph[, match_names(colnames(graph), n, nodes, n, "list", mode), drop = FALSE]
    }
    if (sparse) Matrix::diag(graph) <- 0 else diag(graph) <- 0
  }
  if (!is_square || anyNA(graph)) {
    abort(
      "In {.arg list}, the matrix for mode {.val {mode}} must be square, numeric and free of NA off
       its diagonal, not {describe(graph)}.",
      "Use 0 for no edge, or give a data frame of {.field i}, {.field j} and {.field weight}."
    )
  }
  dimnames(graph) <- list(NULL, NULL)
  if (!(if (sparse) Matrix::isSymmetric else isSymmetric)(graph / max(abs(graph), 1e-300))) {
    abort(
      "In {.arg list}, the matrix for mode {.val {mode}} is not symmetric.",
      "Average it with its transpose, as in {.code (w + t(w)) / 2}."
    )
  }
  pairs <- (if (sparse) Matrix::which else which)(graph != 0, arr.ind = TRUE)
  pairs <- pairs[pairs[, 1] < pairs[, 2], , drop = FALSE]
  edges <- data.frame(i = pairs[, 1], j = pairs[, 2], weight = as.double(graph[pairs]))
  list(edges = edges, nodes = nodes, size = n)
}

# A base matrix, or a column-compressed one in which repeated triplets are added up.
standard_graph <- function(graph) {
  if (is_sparse(graph) && !isS4(graph)) {
    check_installed("Matrix", "A sparse graph")
    cells <- sparse_entries(graph)
    graph <- Matrix::sparseMatrix(
      cells$index[, 1], cells$index[, 2],
      x = cells$values, dims = dim(cells), dimnames = dimnames(cells)
    )
  }
  if (inherits(graph, "Matrix")) Matrix::drop0(graph) * 1 else as_plain(graph)
}

# Returns the edges of positive weight, with i < j. `slices` is NA if not yet known. Messages use
# the names of the `nodes`, if there are any.
check_edges <- function(edges, mode, slices, arg, nodes = NULL) {
  if (is.null(edges)) {
    return(NULL)
  }
  refuse <- function(problem, fix) {
    problem <- paste("In {.arg {arg}}, the graph of mode {.val {mode}}", problem)
    abort(problem, fix, frame = parent.frame())
  }
  columns <- c("i", "j", "weight")
  read <- if (is.data.frame(edges)) lapply(as.list(edges)[columns], as_plain)
  if (is.null(read) || !all(vapply(read, is.numeric, TRUE))) {
    refuse(
      "is {describe(edges)}.",
      "Give a symmetric matrix, NULL, or a data frame with the columns i, j and weight, where i and
       j are both numbers or both names."
    )
  }
  edges <- lapply(read, as.double)
  ends <- c(edges$i, edges$j)
  stray <- is.na(ends) | ends < 1 | ends != round(ends) | ends > min(slices, 2^31 - 1, na.rm = TRUE)
  if (any(stray)) {
    refuse(
      "has the edge index {ends[stray][1]}, which is out of range.",
      "Use whole numbers from 1 to {if (is.na(slices)) 'the number of slices' else slices}."
    )
  }
  invalid <- !is.finite(edges$weight) | edges$weight < 0
  if (any(invalid)) {
    refuse("has the weight {edges$weight[invalid][1]}.", "Weights must be finite and not negative.")
  }
  i <- as.integer(pmin(edges$i, edges$j))
  j <- as.integer(pmax(edges$i, edges$j))
  label <- function(node) if (is.null(nodes)) node else quote_text(nodes[node])
  if (any(i == j)) refuse("joins slice {label(i[i == j][1])} to itself.", "Drop that edge.")
  sorted <- order(i, j)
  again <- sorted[diff(i[sorted]) == 0 & diff(j[sorted]) == 0][1]
  if (length(i) > 1 && !is.na(again)) {
    pair <- toString(label(c(i[again], j[again])))
    refuse("has the edge ({pair}) twice.", "List each pair once, in either order.")
  }
  kept <- edges$weight > 0
  data.frame(i = i[kept], j = j[kept], weight = edges$weight[kept])
}
