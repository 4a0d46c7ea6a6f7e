# Dense arrays that are read a chunk at a time: a DelayedArray, or a base array too large to copy.
#
# The array is the slices `index` of its `source`, transformed by `steps` as they are read. The
# first pass over a DelayedArray records the `checksums` of its chunks, which every read must find.

new_chunks <- function(source, index = lapply(dim(source), seq_len), ...) {
  names <- take_dimnames(source, index)
  new_lazy("coco_chunks", lengths(index), names, source = source, index = index, ...)
}

chunk_cells <- 2^21

# Chunks are made of whole chunks of the source's own storage.
chunk_shape <- function(source) {
  load_methods(source)
  stored <- if (isS4(source)) DelayedArray::chunkdim(source)
  size <- pmin(if (is.null(stored) || prod(stored) > 4 * chunk_cells) 1 else stored, dim(source))
  for (d in seq_along(size)) {
    size[d] <- min(size[d] * max(chunk_cells %/% prod(size), 1), dim(source)[d])
  }
  size
}

# Per chunk of the source that holds cells of `x`, their positions in each mode of `x`.
chunk_grid <- function(x) {
  runs <- function(index, size) unname(split(seq_along(index), as.integer((index - 1) %/% size)))
  ranges <- Map(runs, x$index, chunk_shape(x$source))
  places <- arrayInd(seq_len(prod(lengths(ranges))), lengths(ranges))
  lapply(seq_len(nrow(places)), function(chunk) Map(`[[`, ranges, places[chunk, ]))
}

# The `cells` at `index`, and the `checksum` of the chunk they lie in, which is always read whole.
read_checked <- function(x, index, runtime) {
  size <- chunk_shape(x$source)
  place <- (vapply(index, min, 1) - 1) %/% size
  whole <- Map(seq.int, place * size + 1, pmin((place + 1) * size, dim(x$source)))
  cells <- tryCatch(DelayedArray::extract_array(x$source, whole), error = function(e) {
    abort(
      "Could not read the data of the array: {conditionMessage(e)}",
      "Its file must stay where it was, and every worker must find it at that path."
    )
  })
  bytes <- writeBin(as.vector(cells), raw(), endian = "little")
  checksum <- digest::digest(bytes, "xxhash64", serialize = FALSE)
  if (!is.double(cells) || is.object(cells)) cells <- array(read_cells(cells, "x"), dim(cells))
  known <- x$checksums[cell_positions(place + 1, ceiling(dim(x$source) / size))]
  # Fits saved by version 0.2 hold each chunk's total.
  found <- if (is.numeric(known)) sum(cells, na.rm = TRUE) else checksum
  if (!is.null(known) && !isTRUE(all.equal(found, known, tolerance = 1e-10))) {
    abort("The data of the array have changed since they were first read.", "Fit them anew.")
  }
  list(cells = keep_slices(cells, Map(`-`, index, place * size), runtime), checksum = checksum)
}

# Joins `visit(cells, at, runtime, ...)` over the chunks. An array that is in memory stays here,
# since sending it to workers would cost more than reading it.
over_chunks <- function(x, visit, join, runtime, ...) {
  fold_on_plan(chunk_grid(x), visit_chunk, join, runtime, isS4(x$source), x, visit, ...)
}

visit_chunk <- function(at, runtime, x, visit, ...) {
  runtime$tick()
  index <- Map(`[`, x$index, at)
  read <- if (isS4(x$source)) read_checked(x, index, runtime)
  cells <- if (is.null(read)) take_slices(x$source, index, runtime) else read$cells
  if (!is.double(cells)) cells <- array(read_cells(cells, "x"), dim(cells))
  result <- visit(apply_steps(cells, take_steps(x$steps, at), runtime), at, runtime, ...)
  lapply(result, c, checksum = read$checksum)
}

# A piece is the `values` that belong at the slices `at` of an array of some `shape`.
add_pieces <- function(a, b) {
  if (identical(a$at, b$at)) {
    return(replace(a, "values", list(a$values + c(b$values))))
  }
  at <- Map(union, a$at, b$at)
  values <- array(0, lengths(at))
  for (piece in list(a, b)) {
    cells <- cell_positions(Map(match, piece$at, at), dim(values))
    values[cells] <- values[cells] + piece$values
  }
  list(values = values, at = at, shape = a$shape)
}

join_pieces <- function(a, b) Map(add_pieces, a, b)

# `visit` gives a list of pieces, each of which becomes one array.
sum_over_chunks <- function(x, visit, runtime, ..., join = join_pieces) {
  lapply(over_chunks(x, visit, join, runtime, ...), function(piece) {
    replace(array(0, piece$shape), cell_positions(piece$at, piece$shape), piece$values)
  })
}

#' @export
measure_cells.coco_chunks <- function(x, runtime) {
  rows <- over_chunks(x, measure_chunk, c, runtime)
  chunks <- do.call(Map, c(f = c, rows))
  if (is.null(x$checksums)) x$checksums <- chunks$checksum
  x$range <- c(min(chunks$lowest), max(chunks$highest))
  chunks <- lapply(chunks, `[`, chunks$observed > 0)
  observed <- sum(as.double(chunks$observed))
  shares <- chunks$observed / observed
  mean <- if (x$range[1] == x$range[2]) x$range[1] else sum(shares * chunks$mean)
  deviation <- sqrt(sum(shares * (chunks$deviation^2 + (chunks$mean - mean)^2)))
  x$moments <- list(observed = observed, mean = mean, deviation = deviation)
  x
}

measure_chunk <- function(cells, at, runtime) {
  limits <- value_range(cells)
  list(c(cell_moments(cells, runtime), lowest = limits[1], highest = limits[2]))
}

#' @export
project_modes.coco_chunks <- function(x, bases, modes, runtime) {
  sum_over_chunks(x, project_chunk, runtime, bases, modes)
}

project_chunk <- function(cells, at, runtime, bases, modes) {
  own <- Map(function(basis, rows) basis[rows, , drop = FALSE], bases, at)
  Map(function(values, d) {
    shape <- c(nrow(bases[[d]]), ncol(values))
    list(values = values, at = list(at[[d]], seq_len(shape[2])), shape = shape)
  }, project_modes(cells, own, modes, runtime), modes)
}

#' @export
take_slices.coco_chunks <- function(x, index, runtime) {
  load_methods(x$source)
  steps <- take_steps(x$steps, index)
  new_chunks(x$source, Map(`[`, x$index, index), steps = steps, checksums = x$checksums)
}

#' @export
dense_cells.coco_chunks <- function(x, runtime = quiet_runtime()) {
  pass <- recall_pass(x, runtime, function(pass) is.null(pass$labels))
  if (is.null(pass)) {
    cells <- array(NA_real_, dim(x), dimnames(x))
    pieces <- over_chunks(x, keep_chunk, c, runtime)
    for (piece in pieces) cells[cell_positions(piece$at, dim(x))] <- piece$cells
    pass <- keep_pass(x, runtime, list(values = list(cells)))
  }
  pass$values[[1]]
}

keep_chunk <- function(cells, at, runtime) list(list(cells = cells, at = at))

#' @export
apply_steps.coco_chunks <- function(x, steps, runtime) replace(x, "steps", list(c(x$steps, steps)))

#' @export
untransform.coco_chunks <- function(x, steps, runtime) replace(x, "steps", list(list()))

# On disk, a million cells decide.
#' @export
is_symmetric.coco_chunks <- function(x, a, b) {
  index <- probe_index(dim(x), 1e6)
  probe <- dense_cells(take_slices(x, replace(index, b, index[a])))
  diff(value_range(probe)) > 0 && is_symmetric(probe, a, b)
}
