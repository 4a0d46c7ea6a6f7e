# What one call remembers of its passes over an array in chunks, in `runtime$passes`.
#
# * `blocks`: the sums, counts and squares of some blocks. They answer for every coarser partition,
#   in any order of the slices, and after further steps that treat each block's cells alike.
# * `probes`: some cells as the source has them. They answer for any part of them, after any steps.
# * `expected`: the probes that the next pass is to bring along.
# * `has_room`: see over_chunks().

is_memorable <- function(request) {
  request$kind == "blocks" && prod(cluster_counts(request$labels)) <= 2 * small_array
}

# Per mode, the positions of the slices of `x` in the `known` array. NULL unless all are there.
places_in <- function(known, x) {
  same <- function(field) identical(known[[field]], x[[field]])
  if (same("source") && same("precision") && is_weighted(known) == is_weighted(x)) {
    places <- Map(match, x$index, known$index)
    if (!anyNA(places, TRUE)) places
  }
}

# Returns the blocks with their `labels`. The latest are kept, while they are few.
keep_blocks <- function(x, labels, values, runtime) {
  blocks <- list(x = x, labels = labels, values = values)
  kept <- c(list(blocks), runtime$passes$blocks)
  sizes <- vapply(kept, function(own) length(own$values$sums), 1)
  assign("blocks", kept[cumsum(sizes) <= 4 * small_array], runtime$passes)
  blocks
}

# Blocks of `x` that are at least as fine as those of the `request`, or NULL.
recall_blocks <- function(request, x, runtime) {
  for (known in if (is_memorable(request)) runtime$passes$blocks) {
    places <- if (identical(dim(known$x), dim(x))) places_in(known$x, x)
    is_shared <- seq_along(x$steps) <= length(known$x$steps)
    labels <- if (!is.null(places)) Map(`[`, known$labels, places)
    serves <- !is.null(coarser_labels(labels, request$labels)) &&
      identical(c(list(), take_steps(known$x$steps, places)), c(list(), x$steps[is_shared]))
    values <- if (serves) Reduce(function(values, step) {
      step_blocks(values, step, labels)
    }, x$steps[!is_shared], known$values)
    if (!is.null(values)) {
      return(list(labels = labels, values = values))
    }
  }
  NULL
}

# The `values` of some blocks after a `step`, or NULL if they do not tell.
step_blocks <- function(values, step, labels) {
  if (is.null(values) || is.null(step$divisor)) {
    return(NULL)
  }
  own <- labels[[step$mode]]
  if (is.null(step$centre)) step$centre <- 0 * step$divisor
  first <- take_step(step, first_members(own))
  if (any(first$centre[own] != step$centre | first$divisor[own] != step$divisor)) {
    return(NULL)
  }
  cluster <- c(slice.index(values$sums, step$mode))
  divisor <- first$divisor[cluster]
  values$sums <- (values$sums - first$centre[cluster] * values$counts) / divisor
  values$squares <- values$squares / divisor / divisor
  values
}

coarsen_blocks <- function(blocks, request, runtime) {
  fine <- blocks$values
  coarser <- coarser_labels(blocks$labels, request$labels)
  if (!is.null(request$centres)) {
    centres <- c(expand_blocks(request$centres, coarser))
    offsets <- fine$counts * (fine$sums / fine$counts - centres)^2
    squares <- fine$squares + replace(offsets, fine$counts == 0, 0)
    fine$sums <- squares / request$unit / request$unit
  }
  lapply(fine[c("sums", "counts")], function(values) block_sums(values, coarser, runtime)$sums)
}

# Per mode, the label in `coarse` of each cluster of `fine`. NULL unless each lies within one.
coarser_labels <- function(fine, coarse) {
  maps <- Map(function(own, other) replace(rep(1L, max(own)), own, other), fine, coarse)
  if (length(maps) > 0 && all(unlist(Map(`[`, maps, fine)) == unlist(coarse))) maps
}

# Says that the cells of `x` at `index`, or parts of them, will be wanted after the next pass.
expect_probe <- function(x, index, runtime) {
  if (storage(x)$is_read) {
    probe <- take_slices(first_steps(x, 0), index)
    if (is.null(recall_probe(probe, runtime))) {
      assign("expected", c(runtime$passes$expected, list(probe)), runtime$passes)
    }
  }
}

# Requests for those that a pass over `x` comes by. They are then no longer expected.
expected_probes <- function(x, runtime) {
  places <- lapply(runtime$passes$expected, places_in, known = x)
  assign("expected", runtime$passes$expected[lengths(places) == 0], runtime$passes)
  lapply(Filter(length, places), function(index) c(ask_probe(x, index), depth = 0))
}

# Returns the `cells`.
keep_probe <- function(x, cells, runtime) {
  kept <- c(list(list(x = x, cells = cells)), runtime$passes$probes)
  sizes <- vapply(kept, function(own) length(own$cells), 1)
  assign("probes", kept[cumsum(sizes) <= 3 * small_array], runtime$passes)
  cells
}

# The cells of `x` before its steps, or NULL.
recall_probe <- function(x, runtime) {
  for (known in runtime$passes$probes) {
    places <- places_in(known$x, x)
    if (!is.null(places)) {
      return(keep_slices(known$cells, places, runtime))
    }
  }
  NULL
}
