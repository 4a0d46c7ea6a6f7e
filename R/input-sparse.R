# The sparse classes of other packages as a list of cells.

is_sparse <- function(x) {
  slam <- c("simple_sparse_array", "simple_triplet_matrix")
  inherits(x, c("sparseMatrix", slam, "SparseArray", "SparseArraySeed"))
}

sparse_entries <- function(x) {
  if (inherits(x, "sparseMatrix")) {
    x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
    index <- cbind(x@i + 1L, rep.int(seq_len(ncol(x)), diff(x@p)))
    values <- if (inherits(x, "nMatrix")) rep(1, nrow(index)) else as.double(x@x)
    names <- if (!identical(dimnames(x), list(NULL, NULL))) dimnames(x)
    return(new_entries(dim(x), names, index, values, zero_background(dim(x))))
  }
  cells <- if (isS4(x)) bioconductor_cells(x) else unclass(x)
  index <- if (is.null(cells[["j"]])) cells$i else cbind(cells$i, cells$j)
  values <- cell_numbers(cells$v, "x")
  only_observed <- lists_observed(x)
  kept <- cell_order(index)
  if (only_observed) kept <- kept[!is.na(values[kept])]
  index <- array(as.integer(index[kept, ]), c(length(kept), ncol(index)))
  background <- if (!only_observed) zero_background(dim(x))
  new_entries(dim(x), cells$dimnames, index, values[kept], background)
}

# Are the cells that `x` does not list missing, and not zero?
lists_observed <- function(x) is_sparse(x) && anyNA(attr(x, "fill"))

# The fields that slam would have. Of a cell that is listed twice, the last value counts.
bioconductor_cells <- function(x) {
  is_seed <- inherits(x, "SparseArraySeed")
  if (!is_seed) x <- methods::as(x, "COO_SparseArray")
  index <- if (is_seed) x@nzindex else x@nzcoo
  last <- if (nrow(index) > 0) !duplicated(group_rows(asplit(index, 2)), fromLast = TRUE)
  list(i = index[last, , drop = FALSE], v = x@nzdata[last], dimnames = dimnames(x))
}

# A sparse DelayedMatrix as a sparse Matrix, if two copies of its nonzero cells fit the `budget`.
# One that DelayedArray cannot read sparsely, such as a product of two, stays as it is.
read_sparse_seed <- function(x, budget) {
  read <- function(view) methods::as(DelayedArray::read_block(x, view, TRUE), "CsparseMatrix")
  blocks <- if (inherits(x, "DelayedMatrix") && DelayedArray::is_sparse(x)) {
    grid <- DelayedArray::RegularArrayGrid(dim(x), pmin(dim(x), c(Inf, max(2e9 %/% nrow(x), 1))))
    attempt(if (80 * sum(x != 0, na.rm = TRUE) + 2000 * sum(dim(x)) < budget) lapply(grid, read))
  }
  if (is.null(blocks$value)) x else `dimnames<-`(do.call(cbind, blocks$value), dimnames(x))
}
