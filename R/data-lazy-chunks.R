# Dense arrays that are read a chunk at a time: a DelayedArray, or a base array too large to copy.
#
# The array is the slices `index` of its `source`, transformed by `steps` as they are read. Its
# first pass records each chunk's total as a `checksum`, which later passes must find again.

new_chunks <- function(source, index = lapply(dim(source), seq_len), steps = list()) {
  names <- take_dimnames(source, index)
  new_lazy("coco_chunks", lengths(index), names, source = source, index = index, steps = steps)
}

chunk_cells <- 2^21

# Per chunk, its positions in each mode. Chunks are made of whole chunks of the source's own
# storage.
chunk_grid <- function(x) {
  stored <- if (isS4(x$source)) DelayedArray::chunkdim(x$source)
  size <- if (is.null(stored) || prod(stored) > 4 * chunk_cells) 1 else stored
  size <- pmin(size, dim(x))
  for (d in seq_along(size)) {
    size[d] <- min(size[d] * max(chunk_cells %/% prod(size), 1), dim(x)[d])
  }
  ranges <- Map(function(n, own) unname(split(seq_len(n), (seq_len(n) - 1) %/% own)), dim(x), size)
  places <- arrayInd(seq_len(prod(lengths(ranges))), lengths(ranges))
  lapply(seq_len(nrow(places)), function(chunk) Map(`[[`, ranges, places[chunk, ]))
}

read_source <- function(x, at, runtime) {
  index <- Map(`[`, x$index, at)
  cells <- if (isS4(x$source)) {
    tryCatch(DelayedArray::extract_array(x$source, index), error = function(e) {
      abort(
        "Could not read the data of the array: {conditionMessage(e)}",
        "Its file must stay where it was, and every worker must find it at that path."
      )
    })
  } else {
    take_slices(x$source, index, runtime)
  }
  if (!is.double(cells)) cells <- array(read_cells(cells, "x"), dim(cells))
  cells
}

transform_chunk <- function(x, cells, at, runtime) {
  apply_steps(cells, take_steps(x$steps, at), runtime)
}

# Calls `visit(cells, at, runtime, ...)` on every chunk. Returns `combine(chunks, result_of)` for
# each batch of chunks. The batches are fixed, so rounding does not depend on who computes them.
over_chunks <- function(x, visit, combine, runtime, ...) {
  chunks <- seq_along(chunk_grid(x))
  batches <- unname(split(chunks, ceiling(8 * chunks / length(chunks))))
  share_reading(x, batches, visit_batches, runtime, visit, combine, list(...))
}

# Joins the results of `work(run, runtime, x, ...)` for one run of `items` per worker. An array that
# is in memory stays here, since sending it would cost more than reading it.
share_reading <- function(x, items, work, runtime, ...) {
  shared <- isS4(x$source) && has_parallel_plan()
  workers <- if (shared) min(future::nbrOfWorkers(), length(items)) else 1
  runs <- unname(split(items, ceiling(workers * seq_along(items) / length(items))))
  unlist(map_on_plan(runs, work, runtime, shared, x, ...), recursive = FALSE)
}

visit_batches <- function(batches, runtime, x, visit, combine, arguments) {
  if (isS4(x$source)) load_methods(x$source)
  grid <- chunk_grid(x)
  lapply(batches, combine, function(chunk) {
    runtime$tick()
    cells <- read_source(x, grid[[chunk]], runtime)
    checksum <- sum(cells, na.rm = TRUE)
    if (!is.null(x$checksums) && !isTRUE(all.equal(checksum, x$checksums[chunk], 1e-10))) {
      abort("The data of the array have changed since they were first read.", "Fit them anew.")
    }
    cells <- transform_chunk(x, cells, grid[[chunk]], runtime)
    result <- do.call(visit, c(list(cells, grid[[chunk]], runtime), arguments), quote = TRUE)
    structure(result, checksum = checksum)
  })
}

# A chunk gives a list of pieces: `values` that belong at the slices `at` of an array of some
# `shape`.
add_pieces <- function(batch, result_of) {
  total <- NULL
  for (chunk in batch) {
    pieces <- result_of(chunk)
    if (is.null(total)) total <- lapply(pieces, function(piece) array(0, piece$shape))
    for (i in seq_along(pieces)) {
      cells <- cell_positions(pieces[[i]]$at, pieces[[i]]$shape)
      total[[i]][cells] <- total[[i]][cells] + c(pieces[[i]]$values)
    }
  }
  total
}

cell_positions <- function(at, shape) {
  offsets <- Map(function(own, stride) (own - 1) * stride, at, cumprod(shape) / shape)
  1 + c(Reduce(function(a, b) outer(a, b, "+"), offsets))
}

sum_over_chunks <- function(x, visit, runtime, ...) {
  Reduce(function(a, b) Map(`+`, a, b), over_chunks(x, visit, add_pieces, runtime, ...))
}

#' @export
measure_cells.coco_chunks <- function(x, runtime) {
  rows <- unlist(over_chunks(x, measure_chunk, lapply, runtime), recursive = FALSE)
  x$checksums <- vapply(rows, attr, 1, "checksum")
  chunks <- as.data.frame(do.call(rbind, rows))
  x$range <- c(min(chunks$lowest), max(chunks$highest))
  chunks <- chunks[chunks$observed > 0, ]
  shares <- chunks$observed / sum(chunks$observed)
  mean <- if (x$range[1] == x$range[2]) x$range[1] else sum(shares * chunks$mean)
  deviation <- sqrt(sum(shares * (chunks$deviation^2 + (chunks$mean - mean)^2)))
  x$moments <- list(observed = sum(chunks$observed), mean = mean, deviation = deviation)
  x
}

measure_chunk <- function(cells, at, runtime) {
  limits <- value_range(cells)
  c(unlist(cell_moments(cells, runtime)), lowest = limits[1], highest = limits[2])
}

#' @export
block_sums.coco_chunks <- function(x, labels, runtime, centres = NULL, unit = 1) {
  sum_over_chunks(x, sum_chunk, runtime, lapply(labels, unname), centres, unit)
}

sum_chunk <- function(cells, at, runtime, labels, centres, unit) {
  own <- Map(`[`, labels, at)
  met <- unname(lapply(own, unique))
  if (!is.null(centres)) centres <- take_slices(centres, met)
  lapply(block_sums(cells, Map(match, own, met), runtime, centres, unit), function(values) {
    list(values = values, at = met, shape = cluster_counts(labels))
  })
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
  new_chunks(x$source, Map(`[`, x$index, index), take_steps(x$steps, index))
}

#' @export
dense_cells.coco_chunks <- function(x) {
  cells <- share_reading(x, seq_len(utils::tail(dim(x), 1)), read_last_slices, quiet_runtime())
  structure(cells, dim = dim(x), dimnames = dimnames(x))
}

read_last_slices <- function(slices, runtime, x) {
  if (isS4(x$source)) load_methods(x$source)
  at <- replace(lapply(dim(x), seq_len), length(dim(x)), list(slices))
  transform_chunk(x, read_source(x, at, runtime), at, runtime)
}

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
