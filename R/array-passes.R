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
  if (!storage(x)$is_read) {
    return(invisible())
  }
  tables <- lapply(seq_along(labels), function(d) {
    ask_blocks(replace(labels, d, list(seq_along(labels[[d]]))))
  })
  open <- Filter(function(own) is_memorable(own) && is.null(recall_blocks(own, x, runtime)), tables)
  if (length(open) > 0) read_pass(x, open, runtime)
  invisible()
}

# Answers the `requests`, of which two kinds are known only here: "cells" at an `index`, and
# "extent". Each sees the cells after the first `depth` steps of `x`.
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
  requests <- c(requests, expected_probes(x, runtime))
  bare <- replace(first_steps(x, 0), "dimnames", list(NULL))
  pieces <- over_chunks(bare, answer_chunk, join_answers, runtime, requests, x$steps)
  Map(function(own, request) {
    seen <- first_steps(x, request$depth)
    switch(request$kind,
      extent = do.call(Map, c(f = c, own)),
      cells = keep_probe(take_slices(seen, request$index), gather_cells(own, request), runtime),
      {
        whole <- lapply(own, place_piece, answer_shape(request, dim(x)))
        if (is_memorable(request)) keep_blocks(seen, request$labels, whole, runtime) else whole
      }
    )
  }, pieces, requests)[asked]
}

first_steps <- function(x, depth) replace(x, "steps", list(x$steps[seq_len(depth)]))

# Requests for the slices' totals, where neither an earlier pass nor these `requests` give them.
unknown_margins <- function(x, requests, runtime) {
  margins <- lapply(seq_along(dim(x)), function(d) ask_blocks(slice_blocks(x, d)))
  Filter(function(margin) {
    serves <- function(own) is_memorable(own) && !is.null(coarser_labels(own$labels, margin$labels))
    is_memorable(margin) && !any(vapply(requests, serves, NA)) &&
      is.null(recall_blocks(margin, x, runtime))
  }, if (!identical(requests[[1]]$kind, "cells")) margins)
}

ask_cells <- function(index) list(kind = "cells", index = index)

gather_cells <- function(pieces, request) {
  shape <- lengths(request$index)
  gather <- function(part) {
    all <- array(NA_real_, shape)
    for (piece in pieces) all[cell_positions(piece$at, shape)] <- part(piece$cells)
    all
  }
  with_weights(gather(identity), if (is_weighted(pieces[[1]]$cells)) gather(cell_weights))
}

answer_shape <- function(request, shape) {
  d <- request$mode
  switch(request$kind,
    blocks = cluster_counts(request$labels),
    product = c(shape[d], prod(vapply(request$bases[-d], ncol, 1L))),
    along = replace(shape, d, ncol(request$basis))
  )
}

answer_chunk <- function(cells, at, runtime, requests, steps) {
  steps <- take_steps(steps, at)
  depths <- vapply(requests, `[[`, 1, "depth")
  answers <- vector("list", length(requests))
  done <- 0
  for (depth in sort(unique(depths))) {
    cells <- apply_steps(cells, steps[done + seq_len(depth - done)], runtime)
    done <- depth
    answers[depths == depth] <- lapply(requests[depths == depth], function(request) {
      switch(request$kind,
        extent = list(measure_chunk(cells, request$is_first, runtime)),
        cells = chunk_probe(cells, Map(match, at, request$index), runtime),
        chunk_sums(request, cells, at, runtime)
      )
    })
  }
  answers
}

# The cells that have `places` in a probe.
chunk_probe <- function(cells, places, runtime) {
  kept <- lapply(places, function(own) which(!is.na(own)))
  if (all(lengths(kept) > 0)) {
    list(list(cells = take_slices(cells, kept, runtime), at = Map(`[`, places, kept)))
  }
}

# A piece is the `values` that belong at the slices `at` of an answer.
chunk_sums <- function(request, cells, at, runtime) {
  rows <- function(basis, own) basis[own, , drop = FALSE]
  with_spread <- is_memorable(request)
  d <- request$mode
  if (request$kind == "blocks") {
    labels <- Map(`[`, request$labels, at)
    at <- lapply(labels, unique)
    centres <- if (!with_spread && !is.null(request$centres)) take_slices(request$centres, at)
    request <- ask_blocks(Map(match, labels, at), centres, request$unit)
  } else if (request$kind == "product") {
    request$bases <- Map(rows, request$bases, at)
    at <- list(at[[d]], seq_len(answer_shape(request, dim(cells))[2]))
  } else {
    request$basis <- rows(request$basis, at[[d]])
    at[[d]] <- seq_len(ncol(request$basis))
  }
  answer <- answer_request(request, cells, runtime)
  if (with_spread) {
    answer$squares <- block_squares(cells, request$labels, with_means(answer)$means, runtime)
  }
  lapply(answer, function(values) list(values = values, at = at))
}

place_piece <- function(piece, shape) {
  replace(array(0, shape), cell_positions(piece$at, shape), piece$values)
}

add_pieces <- function(a, b) {
  if (identical(a$at, b$at)) {
    return(replace(a, "values", list(a$values + c(b$values))))
  }
  at <- Map(union, a$at, b$at)
  place <- function(piece) list(values = piece$values, at = Map(match, piece$at, at))
  list(values = place_piece(place(a), lengths(at)) + place_piece(place(b), lengths(at)), at = at)
}

# Sums are added, and other answers are listed.
join_answers <- function(a, b) {
  Map(function(a, b) {
    if (is.null(a$sums)) {
      return(c(a, b))
    }
    if (is.null(a$squares)) Map(add_pieces, a, b) else join_spreads(a, b)
  }, a, b)
}

# The squares about `centres` of `blocks` whose `squares` are about their own means.
squares_about <- function(blocks, centres) {
  offsets <- blocks$counts * (blocks$sums / blocks$counts - c(centres))^2
  blocks$squares + replace(offsets, blocks$counts == 0, 0)
}

join_spreads <- function(a, b) {
  both <- Map(add_pieces, a[c("sums", "counts")], b[c("sums", "counts")])
  means <- both$sums$values / both$counts$values
  recentre <- function(part) {
    centres <- means[cell_positions(Map(match, part$sums$at, both$sums$at), dim(means))]
    replace(part$squares, "values", list(squares_about(lapply(part, `[[`, "values"), centres)))
  }
  c(both, list(squares = add_pieces(recentre(a), recentre(b))))
}
