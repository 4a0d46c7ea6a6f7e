#' Use your own graphs as weights
#'
#' Turns one graph per mode, such as a chain over time or a map of neighbouring regions, into
#' weights for [coco()] and [coco_solve()]. The weights are used as given. A graph need not be
#' connected.
#'
#' The graphs bind the convex estimate: its clusters are connected in them, so a chain gives runs of
#' consecutive slices. The default choice of [coco()] moves slices freely, so use `refine = FALSE`
#' to keep that property. A given `k` is cut along your graph unless `refine` is `TRUE`, and may
#' then differ from the list of [coco_levels()]. Below the number of components, it joins some.
#'
#' @param list A list with one element per mode. It is matched to an array by name if its names
#'   are those of the modes, and otherwise by position. Each element is one of:
#'   * a data frame with the columns `i` and `j` (slice numbers) and `weight`, each pair once;
#'   * a symmetric matrix of weights, whose diagonal is ignored: a base matrix, a `table`, or one
#'     from the packages Matrix or slam;
#'   * `NULL`, for no penalty: the mode keeps one cluster per slice.
#'
#'   A weight of zero means no edge.
#'
#' @inherit coco_weights return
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
  is_matrix <- vapply(list, function(graph) length(dim(graph)) == 2 && !is.data.frame(graph), TRUE)
  shape <- ifelse(is_matrix, vapply(list, NROW, numeric(1)), NA)
  list[is_matrix] <- Map(matrix_edges, list[is_matrix], modes[is_matrix])
  new_weights(Map(check_edges, list, modes, shape, "list"), "user", shape, modes)
}

matrix_edges <- function(graph, mode) {
  graph <- standard_graph(graph)
  sparse <- inherits(graph, "Matrix")
  if (nrow(graph) != ncol(graph) || !(sparse || holds_numbers(graph)) || anyNA(graph)) {
    abort(
      "In {.arg list}, the matrix for mode {.val {mode}} must be square, numeric and free of NA,
       not {describe(graph)}.",
      "Give a list of edges as a data frame of {.field i}, {.field j} and {.field weight}."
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
  data.frame(i = pairs[, 1], j = pairs[, 2], weight = as.double(graph[pairs]))
}

# A base matrix of doubles, or a column-compressed one, in which repeated triplets are added up.
standard_graph <- function(graph) {
  if (inherits(graph, "simple_triplet_matrix")) {
    check_installed("Matrix", "A sparse graph")
    graph <- Matrix::sparseMatrix(graph$i, graph$j, x = as.double(graph$v), dims = dim(graph))
  }
  if (inherits(graph, "Matrix")) {
    Matrix::drop0(graph) * 1
  } else if (holds_quantities(graph)) {
    array(plain_values(graph), dim(graph))
  } else {
    graph
  }
}

# Returns the edges of positive weight, with i < j. `slices` is NA if not yet known.
check_edges <- function(edges, mode, slices, arg) {
  if (is.null(edges)) {
    return(NULL)
  }
  refuse <- function(problem, fix) {
    problem <- paste("In {.arg {arg}}, the graph of mode {.val {mode}}", problem)
    abort(problem, fix, frame = parent.frame())
  }
  columns <- c("i", "j", "weight")
  if (!is.data.frame(edges) || !all(columns %in% names(edges)) ||
    !all(vapply(edges[columns], is.numeric, TRUE))) {
    refuse(
      "is {describe(edges)}.",
      "Give a data frame with the numeric columns i, j and weight, a symmetric matrix, or NULL."
    )
  }
  edges <- lapply(as.list(edges)[columns], plain_values)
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
  if (any(i == j)) refuse("joins slice {i[i == j][1]} to itself.", "Drop that edge.")
  sorted <- order(i, j)
  again <- sorted[diff(i[sorted]) == 0 & diff(j[sorted]) == 0][1]
  if (length(i) > 1 && !is.na(again)) {
    refuse("has the edge ({i[again]}, {j[again]}) twice.", "List each pair once, in either order.")
  }
  kept <- edges$weight > 0
  data.frame(i = i[kept], j = j[kept], weight = edges$weight[kept])
}
