# Dense arrays that are read a chunk at a time: a DelayedArray, or a base array too large to copy.
#
# The array is the slices `index` of its `source`, transformed by `steps` as they are read. The
# first pass over a DelayedArray records the `checksums` of its chunks, which every read must find.
# One with a `precision` reads that second source beside the first.
# An array may bring its own function that says whether a chunk `matches` its checksum.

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

# Per chunk of the source that holds cells of `x`, their positions in each mode of `x`. They are
# in the source's order, so that no chunk need be rearranged.
chunk_grid <- function(x) {
  runs <- function(index, size) unname(split(order(index), as.integer((sort(index) - 1) %/% size)))
  ranges <- Map(runs, x$index, chunk_shape(x$source))
  places <- arrayInd(seq_len(prod(lengths(ranges))), lengths(ranges))
  lapply(seq_len(nrow(places)), function(chunk) Map(`[[`, ranges, places[chunk, ]))
}

# The cells at `index`. The chunk that they lie in is read whole, and must be as it first was.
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
  known <- x$checksums[[cell_positions(place + 1, ceiling(dim(x$source) / size))]]
  if (!is.null(known) && !c(x$matches, has_checksum)[[1]](cells, known)) {
    abort("The data of the array have changed since they were first read.", "Fit them anew.")
  }
  keep_slices(as_doubles(cells), Map(`-`, index, place * size), runtime)
}

as_doubles <- function(cells) {
  is_bare <- is.double(cells) && !is.object(cells)
  if (is_bare) cells else array(as.double(as_plain(cells)), dim(cells))
}

# A sum in which every cell has a factor of its own, so that it notices cells that trade places.
checksum <- function(cells) {
  factors <- lapply(dim(cells), function(n) cbind(2 + sin(seq_len(n))))
  if (anyNA(cells)) cells[is.na(cells)] <- pi * max(abs(cpp_range(c(cells, 1))))
  sum(cpp_project_dense(cells, factors, 1, quiet_runtime()) * factors[[1]])
}

# Cells that are computed as they are read, such as logs, differ in their last digit between CPUs.
has_checksum <- function(cells, known) {
  cells <- as_doubles(cells)
  found <- checksum(cells)
  if (identical(found, known)) {
    return(TRUE)
  }
  limits <- cpp_range(cells)
  slack <- 1e-13 * length(cells) * 3^length(dim(cells)) * max(abs(limits[is.finite(limits)]), 0)
  isTRUE(abs(found - known) <= slack)
}

is_on_disk <- function(source) isS4(source) && !is.null(attempt(DelayedArray::path(source))$value)

# The cells at the slices `at`, before the steps.
read_chunk <- function(x, at, runtime) {
  runtime$tick()
  index <- Map(`[`, x$index, at)
  cells <- if (isS4(x$source)) read_checked(x, index, runtime) else take_slices(x$source, index)
  cells <- as_doubles(cells)
  if (!is.null(x$precision)) {
    precision <- chunk_precision(x$precision, index)
    cells <- with_weights(replace(cells, precision == 0, NA), if (is_weighted(x)) precision)
  }
  cells
}

#' @export
measure_cells.coco_chunks <- function(x, runtime) {
  is_first <- isS4(x$source) && is.null(x$checksums)
  # The checks of the input look at a probe.
  if (is.null(x$range)) expect_probe(x, probe_index(dim(x), small_array), runtime)
  chunks <- do.call(Map, c(f = c, read_each(x, measure_chunk, runtime, is_first)))
  if (is.null(x$checksums)) x$checksums <- chunks$checksum
  x$range <- c(min(chunks$lowest), max(chunks$highest))
  chunks <- lapply(chunks, `[`, chunks$observed > 0)
  observed <- sum(as.double(chunks$observed))
  shares <- chunks$weight / sum(chunks$weight)
  mean <- if (x$range[1] == x$range[2]) x$range[1] else sum(shares * chunks$mean)
  deviation <- sqrt(sum(shares * (chunks$deviation^2 + (chunks$mean - mean)^2)))
  x$moments <- list(observed = observed, mean = mean, deviation = deviation)
  x
}

measure_chunk <- function(cells, at, runtime, is_first) {
  limits <- value_range(cells)
  sums <- c(lowest = limits[1], highest = limits[2], checksum = if (is_first) checksum(cells))
  moments <- cell_moments(cells, runtime)
  weight <- if (is_weighted(cells)) sum(cell_weights(cells)[!is.na(cells)]) else moments$observed
  c(moments, sums, weight = as.double(weight))
}

#' @export
take_slices.coco_chunks <- function(x, index, runtime) {
  x[c("shape", "dimnames", "index", "steps")] <- list(
    lengths(unname(index)), take_dimnames(x, index), Map(`[`, x$index, index),
    take_steps(x$steps, index)
  )
  x
}

#' @export
dense_cells.coco_chunks <- function(x, runtime = quiet_runtime()) {
  cells <- recall_probe(x, runtime)
  if (is.null(cells)) {
    cells <- read_pass(first_steps(x, 0), list(ask_probe(x, lapply(dim(x), seq_len))), runtime)[[1]]
  }
  `dimnames<-`(apply_steps(cells, as.list(x$steps), runtime), dimnames(x))
}

#' @export
apply_steps.coco_chunks <- function(x, steps, runtime) replace(x, "steps", list(c(x$steps, steps)))

#' @export
untransform.coco_chunks <- function(x, steps, runtime) replace(x, "steps", list(list()))

# On disk, a million cells decide.
#' @export
is_symmetric.coco_chunks <- function(x, a, b, runtime = quiet_runtime()) {
  index <- probe_index(dim(x), small_array)
  index[c(a, b)] <- list(intersect(index[[a]], index[[b]]))
  probe <- dense_cells(take_slices(x, index), runtime)
  diff(value_range(probe)) > 0 && is_symmetric(probe, a, b)
}

#' @export
observed_cells.coco_chunks <- function(x, runtime) {
  pieces <- read_each(x, sample_chunk, runtime, small_array / x$moments$observed)
  field <- function(name) lapply(pieces, `[[`, name)
  cells <- new_entries(dim(x), NULL, do.call(rbind, field("index")), unlist(field("values")), NULL)
  with_weights(cells, unlist(lapply(pieces, cell_weights)))
}

sample_chunk <- function(cells, at, runtime, share) {
  kept <- which(!is.na(cells))
  cells <- list_cells(cells, kept[spread_positions(length(kept), ceiling(share * length(kept)))])
  for (d in seq_along(at)) cells$index[, d] <- at[[d]][cells$index[, d]]
  cells
}

chunk_precision <- function(source, index) {
  load_methods(source)
  read <- if (isS4(source)) DelayedArray::extract_array else take_slices
  check_precision_values(as_doubles(read(source, index)))
}

# Returns `precision` with 0 for NA.
check_precision_values <- function(precision) {
  limits <- cpp_range(precision)
  if (limits[1] < 0 || limits[2] == Inf) {
    abort(
      "{.arg precision} must be finite and not negative, but has
       {if (limits[1] < 0) limits[1] else Inf}.",
      "Give each cell's number of trials, or one over its variance, and 0 for a missing cell."
    )
  }
  if (anyNA(precision)) replace(precision, is.na(precision), 0) else precision
}
