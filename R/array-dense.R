# Base arrays.

answer_dense <- function(request, x, runtime) {
  if (request$kind == "blocks") {
    return(dense_blocks(x, request$labels, request$centres, request$unit, runtime))
  }
  x <- if (isTRUE(request$observed)) 1 - is.na(x) else if (anyNA(x)) replace(x, is.na(x), 0) else x
  list(sums = switch(request$kind,
    product = cpp_project_dense(x, request$bases, request$mode, runtime),
    along = cpp_project_along(x, request$basis, request$mode, runtime)
  ))
}

dense_blocks <- function(x, labels, centres, unit, runtime) {
  if (is.null(centres)) {
    return(cpp_block_sums(x, labels, runtime))
  }
  cpp_block_squares(x, labels, centres, unit, runtime)
}

#' @export
measure_cells.default <- function(x, runtime) x

#' @export
dense_cells.default <- function(x, runtime) x

#' @export
observed_cells.default <- function(x, runtime) if (is_weighted(x)) list_cells(x) else x

# The cells at some `positions`, as entries.
list_cells <- function(x, positions = which(!is.na(x))) {
  index <- arrayInd(positions, dim(x))
  storage.mode(index) <- "integer"
  cells <- new_entries(dim(x), dimnames(x), index, x[positions], NULL)
  with_weights(cells, cell_weights(x)[positions])
}

#' @export
is_symmetric.default <- function(x, a, b, runtime) cpp_is_symmetric(x, a, b)

#' @export
take_slices.default <- function(x, index, runtime) {
  do.call(`[`, c(list(x), unname(index), drop = FALSE))
}

# Several times quicker than `[`.
#' @export
take_slices.double <- function(x, index, runtime = quiet_runtime()) {
  cells <- `dimnames<-`(cpp_take_slices(x, index, runtime), take_dimnames(x, index))
  with_weights(cells, if (is_weighted(x)) cpp_take_slices(cell_weights(x), index, runtime))
}
