# The product of an array with a thin matrix along one mode, in each form of array.

# A base array in which the slices of `mode` are replaced by their combinations in the columns of
# `basis`. Missing cells count as zero, and with `observed` the others count as one.
sum_along <- function(x, basis, mode, runtime, observed = FALSE) UseMethod("sum_along")

#' @export
sum_along.default <- function(x, basis, mode, runtime, observed = FALSE) {
  x <- if (observed) 1 - is.na(x) else if (anyNA(x)) replace(x, is.na(x), 0) else x
  cpp_project_along(x, basis, mode, runtime)
}

#' @export
sum_along.coco_chunks <- function(x, basis, mode, runtime, observed = FALSE) {
  sum_over_chunks(x, along_chunk, runtime, basis, mode, observed, dim(x))[[1]]
}

along_chunk <- function(cells, at, runtime, basis, mode, observed, shape) {
  list(list(
    values = sum_along(cells, basis[at[[mode]], , drop = FALSE], mode, runtime, observed),
    at = replace(at, mode, list(seq_len(ncol(basis)))), shape = replace(shape, mode, ncol(basis))
  ))
}

# The listed cells add what they differ from the background by.
#' @export
sum_along.coco_entries <- function(x, basis, mode, runtime, observed = FALSE) {
  if (observed) {
    x$values <- 1 - is.na(x$values)
    if (!is.null(x$background)) x$background <- lapply(dim(x), matrix, data = 1, ncol = 1)
  }
  offsets <- replace(x$values, is.na(x$values), 0) - background_at_entries(x, runtime)
  fibres <- replace(lapply(dim(x), seq_len), mode, list(rep(1L, dim(x)[mode])))
  sums <- vapply(seq_len(ncol(basis)), function(j) {
    weighted <- with_values(x, offsets * basis[x$index[, mode], j])
    c(cpp_entry_sums(weighted, fibres, NULL, runtime)$sums)
  }, numeric(prod(dim(x)[-mode])))
  sums <- refold(t(sums), replace(dim(x), mode, ncol(basis)), mode)
  if (!has_background(x)) {
    return(sums)
  }
  sums + cp_array(replace(x$background, mode, list(crossprod(basis, x$background[[mode]]))))
}
