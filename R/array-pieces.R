# One chunk's pieces of the answers to some requests, and how pieces are joined.

# The request for the slices `at`. Its `labels` say where in the answer each of them belongs.
take_request <- function(request, at) {
  rows <- function(basis, own) basis[own, , drop = FALSE]
  request$labels <- Map(`[`, request$labels, at)
  if (request$kind == "product") {
    request$bases <- Map(rows, request$bases, replace(at, request$mode, list(0)))
  }
  if (request$kind == "along") request$basis <- rows(request$basis, at[[request$mode]])
  request
}

answer_shape <- function(request, shape) {
  d <- request$mode
  switch(request$kind,
    blocks = cluster_counts(request$labels),
    product = c(shape[d], prod(vapply(request$bases[-d], ncol, 1L))),
    along = replace(shape, d, ncol(request$basis))
  )
}

answer_chunk <- function(at, runtime, x, requests) {
  cells <- read_chunk(x, at, runtime)
  steps <- take_steps(x$steps, at)
  depths <- vapply(requests, `[[`, 1, "depth")
  answers <- vector("list", length(requests))
  done <- 0
  for (depth in sort(unique(depths))) {
    cells <- apply_steps(cells, steps[done + seq_len(depth - done)], runtime)
    done <- depth
    answers[depths == depth] <- lapply(requests[depths == depth], function(request) {
      own <- take_request(request, at)
      if (own$kind != "each") {
        return(chunk_sums(own, cells, runtime))
      }
      visit <- function(...) own$visit(cells, own$labels, runtime, ...)
      list(do.call(visit, own$arguments))
    })
  }
  answers
}

# A piece has the `values` of an answer, a list of arrays, that belong at its slices `at`.
chunk_sums <- function(request, cells, runtime) {
  at <- request$labels
  d <- request$mode
  if (request$kind == "blocks") {
    at <- lapply(at, function(own) which(tabulate(own) > 0))
    request$labels <- Map(match, request$labels, at)
    needs_centres <- !request$with_spread && !is.null(request$centres)
    request$centres <- if (needs_centres) take_slices(request$centres, at)
  } else if (request$kind == "product") {
    at <- list(at[[d]], seq_len(answer_shape(request, dim(cells))[2]))
  } else {
    at[[d]] <- seq_len(ncol(request$basis))
  }
  answer <- answer_request(request, cells, runtime)
  if (request$with_spread) {
    answer$squares <- block_squares(cells, request$labels, with_means(answer)$means, runtime)
  }
  list(values = answer, at = at)
}

# The values of a piece at the slices `at`, which include its own. They are zero elsewhere.
widen_piece <- function(piece, at) {
  if (identical(piece$at, at)) {
    return(piece$values)
  }
  places <- unname(Map(match, piece$at, at))
  lapply(piece$values, function(values) {
    do.call(`[<-`, c(list(array(0, lengths(unname(at)))), places, list(value = values)))
  })
}

# Sums are added, and other answers are listed.
join_answers <- function(a, b) {
  Map(function(a, b) if (is.null(a$at)) c(a, b) else add_pieces(a, b), a, b)
}

# Squares are about each block's own mean, so they also gain what lies between the two means.
add_pieces <- function(a, b) {
  at <- Map(union, a$at, b$at)
  a <- widen_piece(a, at)
  b <- widen_piece(b, at)
  both <- Map(`+`, a, b)
  if (!is.null(both$squares)) {
    between <- (a$sums / a$counts - b$sums / b$counts)^2 * a$counts * b$counts / both$counts
    both$squares <- both$squares + replace(between, is.na(between), 0)
  }
  list(values = both, at = at)
}
