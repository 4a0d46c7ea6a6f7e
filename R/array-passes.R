# One pass over an array in chunks. Each chunk answers every request with a piece of the answer.
#
# Reading costs far more than summing. So a pass for block sums also keeps the blocks' spread, and
# within one call it answers for every coarser partition of the same cells.

#' @export
read_cells.coco_chunks <- function(x, requests, runtime) {
  is_kept <- vapply(requests, function(own) {
    own$kind == "blocks" && own$unit == 1 && prod(cluster_counts(own$labels)) <= small_array
  }, NA)
  answers <- vector("list", length(requests))
  answers[is_kept] <- lapply(requests[is_kept], function(own) {
    recall_pass(x, runtime, function(pass) !is.null(coarser_labels(pass$labels, own$labels)))
  })
  open <- which(lengths(answers) == 0)
  if (length(open) > 0) {
    pieces <- over_chunks(x, answer_chunk, join_answers, runtime, requests[open], is_kept[open])
    answers[open] <- Map(function(own, request, is_kept) {
      whole <- lapply(own, place_piece, answer_shape(request, dim(x)))
      if (is_kept) keep_pass(x, runtime, list(labels = request$labels, values = whole)) else whole
    }, pieces, requests[open], is_kept[open])
  }
  replace(answers, is_kept, Map(coarsen_pass, answers[is_kept], requests[is_kept], list(runtime)))
}

coarsen_pass <- function(pass, request, runtime) {
  fine <- pass$values
  coarser <- coarser_labels(pass$labels, request$labels)
  if (!is.null(request$centres)) {
    fine$sums <- squares_about(fine, expand_blocks(request$centres, coarser))
  }
  lapply(fine[c("sums", "counts")], function(values) block_sums(values, coarser, runtime)$sums)
}

answer_shape <- function(request, shape) {
  d <- request$mode
  switch(request$kind,
    blocks = cluster_counts(request$labels),
    product = c(shape[d], prod(vapply(request$bases[-d], ncol, 1L))),
    along = replace(shape, d, ncol(request$basis))
  )
}

# A piece is the `values` that belong at the slices `at` of an answer.
answer_chunk <- function(cells, at, runtime, requests, with_spread) {
  rows <- function(basis, own) basis[own, , drop = FALSE]
  Map(function(request, with_spread) {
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
  }, requests, with_spread)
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

join_answers <- function(a, b) {
  Map(function(a, b) if (is.null(a$squares)) Map(add_pieces, a, b) else join_spreads(a, b), a, b)
}

# Per mode, the label in `coarse` of each cluster of `fine`. NULL unless each lies within one.
coarser_labels <- function(fine, coarse) {
  maps <- Map(function(own, other) replace(rep(1L, max(own)), own, other), fine, coarse)
  if (length(maps) > 0 && all(unlist(Map(`[`, maps, fine)) == unlist(coarse))) maps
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

# An earlier pass of this `runtime` over `x` that `serves`, or NULL.
recall_pass <- function(x, runtime, serves) {
  Find(function(pass) identical(pass$x, x) && serves(pass), runtime$passes$kept)
}

# Returns `pass`. The latest are kept, while their `values` are few.
keep_pass <- function(x, runtime, pass) {
  kept <- c(list(c(pass, list(x = x))), runtime$passes$kept)
  sizes <- vapply(kept, function(pass) sum(lengths(pass$values)), 1)
  assign("kept", kept[cumsum(sizes) <= 3 * small_array], runtime$passes)
  pass
}
