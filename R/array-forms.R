# The three forms of an array, and what each offers beside read_cells().
#
# A base array is at hand. A `coco_lazy` one is a list with a `shape` and `dimnames`: either
# `coco_entries`, a list of cells, or `coco_chunks`, a source that is read piece by piece. Only the
# files of this prefix tell them apart.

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

# Makes no copy if `index` keeps all, in their order.
keep_slices <- function(x, index, runtime) {
  is_whole <- all(lengths(index) == dim(x)) && !any(vapply(index, is.unsorted, NA))
  if (is_whole) x else take_slices(x, index, runtime)
}

take_dimnames <- function(x, index) {
  if (!is.null(dimnames(x))) Map(`[`, dimnames(x), index)
}

# The dense `cells` of a small part of `x`, and their `index`.
take_probe <- function(x, runtime = quiet_runtime()) {
  index <- probe_index(dim(x), small_array)
  list(index = index, cells = dense_cells(take_slices(x, index), runtime))
}

#' @export
`dimnames<-.coco_lazy` <- function(x, value) replace(x, "dimnames", list(value))

# What work on `x` costs:
# * `at_hand`: can any cell be had at once, as the whole solver needs?
# * `is_read`: does a pass cost more than the sums that it serves, so that they should share one?
# * `listed`: the number of cells that are listed, each of which costs memory and time.
storage <- function(x) {
  list(
    at_hand = is.array(x), is_read = inherits(x, "coco_chunks"),
    listed = if (inherits(x, "coco_entries")) length(x$values) else 0
  )
}

# The number of `observed` cells, their `mean`, and their root mean square `deviation` from it. A
# lazy array keeps these, so that they outlast its source.
cell_moments <- function(x, runtime = quiet_runtime()) {
  if (is.list(x)) x$moments else (if (is_weighted(x)) read_moments else cpp_moments)(x, runtime)
}

read_moments <- function(x, runtime) {
  total <- block_means(x, one_block(x), runtime)
  squares <- block_squares(x, one_block(x), total$means, runtime)
  list(
    observed = cell_counts(x, one_block(x), runtime, total)[1], mean = total$means[1],
    deviation = sqrt(squares[1] / total$counts[1])
  )
}

count_missing <- function(x) {
  if (is.list(x)) cell_count(x) - x$moments$observed else if (anyNA(x)) sum(is.na(x)) else 0L
}

# The least and the greatest observed cell, with Inf and -Inf for none. Of a sparse array, the
# listed cells.
value_range <- function(x) {
  if (inherits(x, "coco_entries")) x <- c(x$values, if (!is.null(x$background)) 0)
  if (is.list(x)) x$range else cpp_range(x)
}

# For a message about the `i`th cell, where it has a place that the user can look up.
cell_place <- function(x, i) if (is.array(x)) paste0(" at [", toString(arrayInd(i, dim(x))), "]")

# Some observed cells: listed ones of a sparse array, and the whole probe of a chunked one, which
# may spare a pass.
sample_cells <- function(x, most = 5000, runtime = quiet_runtime()) {
  if (inherits(x, "coco_chunks")) {
    return(sample_cells(take_probe(x, runtime)$cells, Inf))
  }
  if (is.list(x)) x <- x$values
  c(stats::na.omit(x[spread_positions(length(x), most)]))
}

# The listed cells for which `test(cells, ...)` is true.
pick_cells <- function(x, test, ...) {
  if (inherits(x, "coco_chunks")) {
    return(unlist(read_each(x, pick_chunk, quiet_runtime(), test, ...)))
  }
  if (is.list(x)) x <- x$values
  x[which(test(x, ...))]
}

pick_chunk <- function(cells, at, runtime, ...) pick_cells(cells, ...)

# Brings the moments up to date.
measure_cells <- function(x, runtime) UseMethod("measure_cells")

# The slices in `index`, which has distinct positions for each mode, in the same form as `x`.
take_slices <- function(x, index, runtime = quiet_runtime()) UseMethod("take_slices")

dense_cells <- function(x, runtime = quiet_runtime()) UseMethod("dense_cells")

# The observed cells as a base array or as entries, for a model of them. Where they are too many to
# list, about a million.
observed_cells <- function(x, runtime) UseMethod("observed_cells")

# Does exchanging the modes `a` and `b` leave `x` as it is?
is_symmetric <- function(x, a, b, runtime = quiet_runtime()) UseMethod("is_symmetric")

# A cell is a value and a weight. The weights are an attribute in the form of the array itself: a
# base array, a vector beside the entries, or TRUE for chunks. Without it all cells weigh 1.
cell_weights <- function(x) attr(x, "weights", exact = TRUE)

with_weights <- function(x, weights) `attr<-`(x, "weights", weights)

is_weighted <- function(x) !is.null(cell_weights(x))
