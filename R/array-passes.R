# One pass over an array in chunks. Each chunk answers every request with a piece of the answer.
#
# Reading costs far more than summing. So a pass also gathers what is likely to be asked next, and
# leaves it with the runtime: see array-recall.R.

#' @export
read_cells.coco_chunks <- function(x, requests, runtime) {
  answers <- lapply(requests, recall_blocks, x, runtime)
  open <- lengths(answers) == 0
  if (any(open)) answers[open] <- read_pass(x, requests[open], runtime)
  Map(function(answer, request) {
    if (is_memorable(request)) coarsen_blocks(answer, request, runtime) else answer
  }, answers, requests)
}

# For an array that is costly to read, one pass for every slice's sums over the other modes'
# clusters in `labels`. Those answer later requests for these clusters, or for unions of them.
read_ahead <- function(x, labels, runtime) {
  read_blocks_ahead(x, lapply(seq_along(labels), slices_apart, labels = labels), runtime)
}

slices_apart <- function(labels, mode) replace(labels, mode, list(seq_along(labels[[mode]])))

# The same for the blocks of any `partitions`.
read_blocks_ahead <- function(x, partitions, runtime) {
  is_open <- function(own) is_memorable(own) && is.null(recall_blocks(own, x, runtime))
  open <- if (storage(x)$is_read) Filter(is_open, lapply(unique(partitions), ask_blocks))
  if (length(open) > 0) read_pass(x, open, runtime)
  invisible()
}

# Each request sees the cells after the first `depth` steps of `x`.
read_pass <- function(x, requests, runtime) {
  asked <- seq_along(requests)
  depth <- length(x$steps)
  requests <- lapply(c(requests, unknown_margins(x, requests, runtime)), c, depth = depth)
  # The blocks of clamped or filled cells are soon wanted of the cells as they were.
  if (depth > 0 && x$steps[[depth]]$kind %in% c("clamp", "fill")) {
    before <- Filter(function(own) {
      is_memorable(own) && is.null(recall_blocks(own, first_steps(x, depth - 1), runtime))
    }, requests)
    requests <- c(requests, lapply(before, replace, "depth", depth - 1))
  }
  requests <- lapply(c(requests, expected_probes(x, runtime)), function(request) {
    request$with_spread <- is_memorable(request)
    if (is.null(request$labels)) request$labels <- lapply(dim(x), seq_len)
    request
  })
  Map(function(own, request) {
    seen <- first_steps(x, request$depth)
    if (!is.null(request$probe)) {
      cells <- gather_cells(own, lengths(request$probe))
      return(keep_probe(take_slices(seen, request$probe), cells, runtime))
    }
    if (!is.null(own$at)) own <- widen_piece(own, lapply(answer_shape(request, dim(x)), seq_len))
    if (request$with_spread) keep_blocks(seen, request$labels, own, runtime) else own
  }, over_chunks(x, requests, runtime), requests)[asked]
}

# A task gets the source's path, and what the steps and `requests` hold for its own slices. An array
# that is in memory stays here, since sending it to workers would cost more than reading it.
over_chunks <- function(x, requests, runtime) {
  load_methods(x$source)
  dimnames(x) <- NULL
  pack <- function(chunks) {
    slices <- lapply(do.call(Map, c(f = c, chunks)), unique)
    list(
      lapply(chunks, function(at) Map(match, at, slices)),
      take_slices(x, slices), lapply(requests, take_request, slices)
    )
  }
  shared <- is_on_disk(x$source) && (is.null(x$precision) || is_on_disk(x$precision))
  room <- garbage_room(x, runtime)
  grid <- chunk_grid(x)
  turns <- joining_order(x, grid)
  answers <- fold_on_plan(grid[turns], answer_chunk, join_answers, runtime, shared, pack, room)
  lapply(answers, function(own) if (is.null(own$at)) own[order(turns)] else own)
}

# In bytes. Making room costs a full collection, and it lasts. So only the first pass gets any.
garbage_room <- function(x, runtime) {
  is_first <- !exists("has_room", runtime$passes)
  assign("has_room", TRUE, runtime$passes)
  is_first * min(runtime$memory / 8, 16 * chunk_cells * 8, cell_count(x) * 8)
}

# Pieces that share their slices join fastest. So neighbours in turn differ where they are thin.
joining_order <- function(x, grid) {
  thickest <- order(-chunk_shape(x$source))
  starts <- lapply(thickest, function(d) vapply(grid, function(at) x$index[[d]][at[[d]][1]], 1))
  do.call(order, starts)
}

first_steps <- function(x, depth) replace(x, "steps", list(x$steps[seq_len(depth)]))

# Requests for the slices' totals, where neither an earlier pass nor these `requests` give them.
unknown_margins <- function(x, requests, runtime) {
  margins <- lapply(seq_along(dim(x)), function(d) ask_blocks(slice_blocks(x, d)))
  Filter(function(margin) {
    serves <- function(own) is_memorable(own) && !is.null(coarser_labels(own$labels, margin$labels))
    is_memorable(margin) && !any(vapply(requests, serves, NA)) &&
      is.null(recall_blocks(margin, x, runtime))
  }, if (is.null(requests[[1]]$probe)) margins)
}

# For chunks only: the list of `visit(cells, at, runtime, ...)` for each, where `at` has its slices.
ask_each <- function(visit, ...) list(kind = "each", visit = visit, arguments = list(...))

read_each <- function(x, visit, runtime, ...) read_pass(x, list(ask_each(visit, ...)), runtime)[[1]]

# For chunks only: the cells of `x` at `index`.
ask_probe <- function(x, index) {
  places <- Map(function(n, own) match(seq_len(n), own), dim(x), index)
  c(ask_each(chunk_probe), list(probe = index, labels = places))
}

chunk_probe <- function(cells, places, runtime) {
  kept <- lapply(places, function(own) which(!is.na(own)))
  if (all(lengths(kept) > 0)) {
    list(cells = take_slices(cells, kept, runtime), at = Map(`[`, places, kept))
  }
}

gather_cells <- function(pieces, shape) {
  pieces <- Filter(length, pieces)
  gather <- function(part) {
    all <- array(NA_real_, shape)
    for (piece in pieces) all[cell_positions(piece$at, shape)] <- part(piece$cells)
    all
  }
  with_weights(gather(identity), if (is_weighted(pieces[[1]]$cells)) gather(cell_weights))
}
