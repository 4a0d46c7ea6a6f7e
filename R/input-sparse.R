# The sparse classes of other packages as a list of cells.

is_sparse <- function(x) {
  inherits(x, c("sparseMatrix", "simple_sparse_array", "simple_triplet_matrix"))
}

sparse_entries <- function(x) {
  if (isS4(x)) {
    x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
    index <- cbind(x@i + 1L, rep.int(seq_len(ncol(x)), diff(x@p)))
    values <- if (inherits(x, "nMatrix")) rep(1, nrow(index)) else as.double(x@x)
    names <- if (!identical(dimnames(x), list(NULL, NULL))) dimnames(x)
    return(new_entries(dim(x), names, index, values, zero_background(dim(x))))
  }
  cells <- unclass(x)
  index <- if (is.null(cells[["j"]])) cells$i else cbind(cells$i, cells$j)
  values <- cell_numbers(cells$v, "x")
  only_observed <- anyNA(attr(x, "fill"))
  kept <- cell_order(index)
  if (only_observed) kept <- kept[!is.na(values[kept])]
  index <- array(as.integer(index[kept, ]), c(length(kept), ncol(index)))
  background <- if (!only_observed) zero_background(dim(x))
  new_entries(dim(x), cells$dimnames, index, values[kept], background)
}

# A sparse DelayedMatrix as a sparse Matrix, if its nonzero cells fit the `budget` twice over. One
# that DelayedArray cannot read sparsely, such as a product of two, stays as it is.
read_sparse_seed <- function(x, budget) {
  read <- function(view) methods::as(DelayedArray::read_block(x, view, TRUE), "CsparseMatrix")
  blocks <- if (inherits(x, "DelayedMatrix") && DelayedArray::is_sparse(x)) {
    grid <- DelayedArray::RegularArrayGrid(dim(x), pmin(dim(x), c(Inf, max(2e9 %/% nrow(x), 1))))
    attempt(if (80 * sum(x != 0, na.rm = TRUE) + 2000 * sum(dim(x)) < budget) lapply(grid, read))
  }
  if (is.null(blocks$value)) x else `dimnames<-`(do.call(cbind, blocks$value), dimnames(x))
}
