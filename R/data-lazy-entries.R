# Sparse arrays, in time and memory that follow their listed cells.
#
# `index` has a row for each listed cell, in the order of the dense array, and `values` holds them.
# The other cells are missing if `background` is NULL. Otherwise they hold the sum of the outer
# products of its columns, one matrix per mode. That is zero at first, and is what lets a sparse
# array be centred.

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
  values <- read_cells(cells$v, "x")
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

new_entries <- function(shape, dimnames, index, values, background) {
  new_lazy("coco_entries", shape, dimnames, index = index, values = values, background = background)
}

zero_background <- function(shape) lapply(shape, matrix, data = 0, ncol = 0)

cell_order <- function(index) {
  do.call(order, c(lapply(rev(seq_len(ncol(index))), function(d) index[, d]), method = "radix"))
}

with_values <- function(x, values) replace(x, "values", list(values))

lists_observed <- function(x) inherits(x, "coco_entries") && is.null(x$background)

has_background <- function(x) length(x$background[[1]]) > 0

background_at_entries <- function(x, runtime) {
  if (has_background(x)) cpp_cp_at(x, x$background, runtime) else numeric(length(x$values))
}

#' @export
measure_cells.coco_entries <- function(x, runtime) {
  whole <- lapply(dim(x), rep_len, x = 1L)
  total <- block_means(x, whole, runtime)
  squares <- block_squares(x, whole, total$means, runtime)
  x$moments <- list(
    observed = total$counts[1], mean = total$means[1],
    deviation = sqrt(squares[1] / total$counts[1])
  )
  x
}

# To the sums over the listed cells come those of the background over the others.
#' @export
block_sums.coco_entries <- function(x, labels, runtime, centres = NULL, unit = 1) {
  listed <- cpp_entry_sums(x, labels, centres, runtime)
  if (!is.null(x$background)) {
    sums_of <- function(factors) cp_array(Map(rowsum, factors, labels))
    sizes <- sums_of(lapply(dim(x), matrix, data = 1, ncol = 1))
    all <- sums_of(x$background)
    if (!is.null(centres)) {
      terms <- seq_len(ncol(x$background[[1]]))
      squares <- lapply(terms, function(t) sums_of(lapply(x$background, function(f) f * f[, t])))
      all <- Reduce(`+`, squares, sizes * as.vector(centres)^2 - 2 * as.vector(centres) * all)
    }
    under <- if (has_background(x) || anyNA(x$values)) {
      cpp_entry_sums(with_values(x, background_at_entries(x, runtime)), labels, centres, runtime)
    } else {
      list(sums = if (is.null(centres)) 0 else listed$counts * c(centres)^2, counts = listed$counts)
    }
    listed$sums <- listed$sums + (all - under$sums)
    listed$counts <- listed$counts + (sizes - under$counts)
  }
  if (!is.null(centres)) listed$sums <- pmax(listed$sums, 0) / unit / unit
  listed
}

#' @export
project_modes.coco_entries <- function(x, bases, modes, runtime) {
  if (!has_background(x)) {
    return(lapply(modes, cpp_project_entries, x = x, bases = bases, runtime = runtime))
  }
  values <- if (anyNA(x$values)) replace(x$values, is.na(x$values), 0) else x$values
  offsets <- with_values(x, values - background_at_entries(x, runtime))
  thin <- Map(crossprod, bases, x$background)
  lapply(modes, function(d) {
    cpp_project_entries(offsets, bases, d, runtime) +
      tcrossprod(x$background[[d]], row_products(thin[-d]))
  })
}

#' @export
take_slices.coco_entries <- function(x, index, runtime) {
  places <- Map(function(n, own) match(seq_len(n), own), dim(x), index)
  kept <- which(!is.na(places[[1]])[x$index[, 1]])
  for (d in seq_along(index)[-1]) kept <- kept[!is.na(places[[d]])[x$index[kept, d]]]
  cells <- x$index[kept, , drop = FALSE]
  for (d in seq_along(index)) cells[, d] <- places[[d]][cells[, d]]
  background <- if (!is.null(x$background)) {
    Map(function(factor, own) factor[own, , drop = FALSE], x$background, index)
  }
  new_entries(lengths(index), take_dimnames(x, index), cells, x$values[kept], background)
}

#' @export
dense_cells.coco_entries <- function(x, runtime) {
  cells <- if (is.null(x$background)) array(NA_real_, dim(x)) else cp_array(x$background)
  cells[x$index] <- x$values
  dimnames(cells) <- dimnames(x)
  cells
}

# The array with `value` added to its background, where `value` is one number per slice of `mode`.
add_background <- function(x, value, mode) {
  columns <- replace(lapply(dim(x), rep_len, x = 1), mode, list(value))
  if (any(value != 0)) x$background <- Map(cbind, x$background, columns)
  x
}

#' @export
apply_steps.coco_entries <- function(x, steps, runtime = quiet_runtime()) {
  for (step in steps) {
    x$values <- step_values(x, step, FALSE, runtime)
    if (is.null(x$background) || is.null(step$mode)) next
    if (step$kind == "adjust") {
      x$background <- Map(cbind, x$background, adjustment_factors(step))
    } else {
      if (!is.null(step$centre)) x <- add_background(x, -step$centre, step$mode)
      x$background[[step$mode]] <- x$background[[step$mode]] / step$divisor
    }
  }
  x
}

#' @export
untransform.coco_entries <- function(x, steps, runtime = quiet_runtime()) {
  for (step in rev(steps)) x$values <- step_values(x, step, TRUE, runtime)
  if (!is.null(x$background)) x$background <- zero_background(dim(x))
  x
}

step_values <- function(x, step, undo, runtime) {
  if (step$kind != "adjust") {
    return(run_steps(x$values, list(spread_step(step, x$index)), undo, runtime))
  }
  x$values + (1 - 2 * undo) * cpp_cp_at(x, adjustment_factors(step), runtime)
}

# The step for the vector of the cells in `index`.
spread_step <- function(step, index) {
  if (is.null(step$mode)) step else replace(take_step(step, index[, step$mode]), "mode", 1L)
}

#' @export
is_symmetric.coco_entries <- function(x, a, b) {
  listed <- if (is.null(x$background)) TRUE else is.na(x$values) | x$values != 0
  index <- x$index[listed, , drop = FALSE]
  values <- x$values[listed]
  mirrored <- index[, replace(seq_along(dim(x)), c(a, b), c(b, a)), drop = FALSE]
  twins <- cell_order(mirrored)
  identical(mirrored[twins, , drop = FALSE], index) &&
    identical(is.na(values), is.na(values[twins])) &&
    !any(abs(values - values[twins]) > 1e-5 * abs(values), na.rm = TRUE)
}
