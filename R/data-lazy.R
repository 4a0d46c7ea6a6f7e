# Arrays that are never held densely, and the passes that every form of array offers.
#
# A `coco_lazy` array is a list with a `shape` and `dimnames`. It is either `coco_entries`, a list
# of cells, or `coco_chunks`, a source that is read piece by piece. All that a fit asks of its data
# goes through the generics below, whose default methods serve base arrays.

is_lazy <- function(x) inherits(x, "coco_lazy")

new_lazy <- function(class, shape, dimnames, ...) {
  fields <- list(shape = as.integer(shape), dimnames = readable_dimnames(dimnames, "x"), ...)
  structure(fields, class = c(class, "coco_lazy"))
}

#' @export
dim.coco_lazy <- function(x) x$shape

#' @export
dimnames.coco_lazy <- function(x) x$dimnames

#' @export
print.coco_lazy <- function(x, ...) {
  form <- if (inherits(x, "coco_entries")) "held as a list of cells" else "read in chunks"
  writeLines(paste0("A ", format_shape(dim(x)), " array, ", form))
  invisible(x)
}

cell_count <- function(x) prod(dim(x))

# The number of `observed` cells, their `mean`, and their root mean square `deviation` from it. A
# lazy array keeps these, so that they outlast its source.
cell_moments <- function(x, runtime = quiet_runtime()) {
  if (is_lazy(x)) x$moments else cpp_moments(x, runtime)
}

count_missing <- function(x) {
  if (is_lazy(x)) cell_count(x) - x$moments$observed else if (anyNA(x)) sum(is.na(x)) else 0L
}

# Brings those moments up to date.
measure_cells <- function(x, runtime) UseMethod("measure_cells")

#' @export
measure_cells.default <- function(x, runtime) x

# Per block, the `sums` and `counts` of its observed cells. Given `centres`, one per block, the sums
# are of squared differences from them, in multiples of `unit`.
block_sums <- function(x, labels, runtime, centres = NULL, unit = 1) UseMethod("block_sums")

#' @export
block_sums.default <- function(x, labels, runtime, centres = NULL, unit = 1) {
  if (is.null(centres)) {
    return(cpp_block_sums(x, labels, runtime))
  }
  cpp_block_squares(x, labels, centres, unit, runtime)
}

# For each of `modes`, the unfolding of `x` once every other mode is multiplied by its matrix in
# `bases`. Missing cells count as zero.
project_modes <- function(x, bases, modes, runtime) UseMethod("project_modes")

#' @export
project_modes.default <- function(x, bases, modes, runtime) {
  if (anyNA(x)) x[is.na(x)] <- 0
  lapply(modes, cpp_project_dense, x = x, bases = bases, runtime = runtime)
}

# The slices in `index`, which has distinct positions for each mode, in the same form as `x`.
take_slices <- function(x, index, runtime = quiet_runtime()) UseMethod("take_slices")

#' @export
take_slices.default <- function(x, index, runtime) {
  do.call(`[`, c(list(x), unname(index), drop = FALSE))
}

# Several times quicker than `[`.
#' @export
take_slices.double <- function(x, index, runtime = quiet_runtime()) {
  `dimnames<-`(cpp_take_slices(x, index, runtime), take_dimnames(x, index))
}

# Makes no copy if `index` keeps all, in their order.
keep_slices <- function(x, index, runtime) {
  is_whole <- all(lengths(index) == dim(x)) && !any(vapply(index, is.unsorted, NA))
  if (is_whole) x else take_slices(x, index, runtime)
}

take_dimnames <- function(x, index) {
  if (!is.null(dimnames(x))) Map(`[`, dimnames(x), index)
}

dense_cells <- function(x, runtime = quiet_runtime()) UseMethod("dense_cells")

#' @export
dense_cells.default <- function(x, runtime) x

# The listed cells for which `test(cells, ...)` is true.
pick_cells <- function(x, test, ...) {
  if (inherits(x, "coco_chunks")) {
    return(unlist(lapply(over_chunks(x, pick_chunk, c, quiet_runtime(), test, ...), `[[`, 1)))
  }
  if (is_lazy(x)) x <- x$values
  x[which(test(x, ...))]
}

pick_chunk <- function(cells, at, runtime, ...) list(list(pick_cells(cells, ...)))

# The dense `cells` of a small part of `x`, and their `index`.
take_probe <- function(x) {
  index <- probe_index(dim(x), small_array)
  list(index = index, cells = dense_cells(take_slices(x, index)))
}
