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

# A piece is the `values` that belong at the slices `at` of an answer.
chunk_sums <- function(request, cells, runtime) {
  at <- request$labels
  d <- request$mode
  if (request$kind == "blocks") {
    at <- lapply(at, unique)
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
