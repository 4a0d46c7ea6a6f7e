# Sparse arrays, in time and memory that follow their listed cells.
#
# `index` has a row for each listed cell, in the order of the dense array, and `values` holds them.
# The other cells are missing if `background` is NULL. Otherwise they hold the sum of the outer
# products of its columns, one matrix per mode. That is zero at first, and is what lets a sparse
# array be centred.

new_entries <- function(shape, dimnames, index, values, background) {
  new_lazy("coco_entries", shape, dimnames, index = index, values = values, background = background)
}

zero_background <- function(shape) lapply(shape, matrix, data = 0, ncol = 0)

cell_order <- function(index) {
  do.call(order, c(lapply(rev(seq_len(ncol(index))), function(d) index[, d]), method = "radix"))
}

with_values <- function(x, values) replace(x, "values", list(values))

has_background <- function(x) length(x$background[[1]]) > 0

background_at_entries <- function(x, runtime) {
  if (has_background(x)) cpp_cp_at(x, x$background, runtime) else numeric(length(x$values))
}

#' @export
measure_cells.coco_entries <- function(x, runtime) {
  replace(x, "moments", list(read_moments(x, runtime)))
}

answer_entries <- function(request, x, runtime) {
  if (request$kind == "blocks") {
    return(entry_blocks(x, request$labels, request$centres, request$unit, runtime))
  }
  if (isTRUE(request$observed)) {
    x$values <- 1 - is.na(x$values)
    if (!is.null(x$background)) x$background <- lapply(dim(x), matrix, data = 1, ncol = 1)
  }
  # The listed cells add what they differ from the background by.
  if (anyNA(x$values)) x$values[is.na(x$values)] <- 0
  if (has_background(x)) x$values <- x$values - background_at_entries(x, runtime)
  list(sums = switch(request$kind,
    product = entry_product(x, request$bases, request$mode, runtime),
    along = entry_along(x, request$basis, request$mode, runtime)
  ))
}

entry_product <- function(x, bases, mode, runtime) {
  sums <- cpp_project_entries(x, bases, mode, runtime)
  if (!has_background(x)) {
    return(sums)
  }
  sums + tcrossprod(x$background[[mode]], row_products(Map(crossprod, bases, x$background)[-mode]))
}

entry_along <- function(x, basis, mode, runtime) {
  fibres <- replace(lapply(dim(x), seq_len), mode, one_block(x)[mode])
  sums <- vapply(seq_len(ncol(basis)), function(j) {
    terms <- with_values(x, x$values * basis[x$index[, mode], j])
    c(cpp_entry_sums(terms, fibres, NULL, runtime)$sums)
  }, numeric(prod(dim(x)[-mode])))
  sums <- refold(t(sums), replace(dim(x), mode, ncol(basis)), mode)
  if (!has_background(x)) {
    return(sums)
  }
  sums + cp_array(replace(x$background, mode, list(crossprod(basis, x$background[[mode]]))))
}

# To the sums over the listed cells come those of the background over the others.
entry_blocks <- function(x, labels, centres, unit, runtime) {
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
take_slices.coco_entries <- function(x, index, runtime) {
  places <- Map(function(n, own) match(seq_len(n), own, 0L), dim(x), index)
  kept <- cpp_take_entries(x, places, as.double(cell_weights(x)))
  background <- if (!is.null(x$background)) {
    Map(function(factor, own) factor[own, , drop = FALSE], x$background, index)
  }
  part <- new_entries(lengths(index), take_dimnames(x, index), kept$index, kept$values, background)
  with_weights(part, if (is_weighted(x)) kept$weights)
}

#' @export
dense_cells.coco_entries <- function(x, runtime) {
  cells <- if (is.null(x$background)) array(NA_real_, dim(x)) else cp_array(x$background)
  cells[x$index] <- x$values
  dimnames(cells) <- dimnames(x)
  with_weights(cells, if (is_weighted(x)) replace(array(0, dim(x)), x$index, cell_weights(x)))
}

#' @export
is_symmetric.coco_entries <- function(x, a, b, runtime) {
  listed <- if (is.null(x$background)) TRUE else is.na(x$values) | x$values != 0
  index <- x$index[listed, , drop = FALSE]
  values <- x$values[listed]
  mirrored <- index[, replace(seq_along(dim(x)), c(a, b), c(b, a)), drop = FALSE]
  twins <- cell_order(mirrored)
  identical(mirrored[twins, , drop = FALSE], index) &&
    identical(is.na(values), is.na(values[twins])) &&
    !any(abs(values - values[twins]) > 1e-5 * abs(values), na.rm = TRUE)
}

#' @export
observed_cells.coco_entries <- function(x, runtime) {
  if (is.null(x$background)) {
    return(x)
  }
  positions <- spread_positions(cell_count(x), small_array)
  index <- arrayInd(positions, dim(x))
  storage.mode(index) <- "integer"
  listed <- match(positions, (x$index - 1) %*% (cumprod(dim(x)) / dim(x)) + 1)
  sampled <- new_entries(dim(x), NULL, index, positions, x$background)
  values <- background_at_entries(sampled, runtime)
  values[!is.na(listed)] <- x$values[listed[!is.na(listed)]]
  new_entries(dim(x), NULL, index[!is.na(values), , drop = FALSE], values[!is.na(values)], NULL)
}
