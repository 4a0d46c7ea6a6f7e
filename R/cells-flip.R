# Slices that may change sign, such as the reverse-keyed items of a questionnaire.

# Slices are linked to those that point most nearly their way or the opposite way. Strongest links
# first, each takes the sign that makes the two agree. A set of linked slices keeps the sign of its
# majority. The slices of `mode` are centred.
flip_step <- function(mode, x, runtime) {
  x <- measure_cells(x, runtime)
  x <- standardise(x, standard_units(x, centred = FALSE, runtime), runtime)
  points <- unit_rows(denoise(x, FALSE, runtime)$coordinates[[mode]])
  n <- nrow(points)
  both <- rbind(points, -points)
  nearest <- cpp_nearest(t(both), t(points), min(6, 2 * n), runtime)
  links <- data.frame(i = c(col(nearest)), j = (c(nearest) - 1L) %% n + 1L)
  links$cosine <- rowSums(points[links$i, , drop = FALSE] * points[links$j, , drop = FALSE])
  links <- links[abs(links$cosine) > 0.5, ]
  links <- links[order(-abs(links$cosine)), ]
  signs <- rep(1, n)
  set <- seq_len(n)
  for (link in seq_len(nrow(links))) {
    ends <- c(links$i[link], links$j[link])
    if (set[ends[1]] == set[ends[2]]) next
    moved <- set == set[ends[2]]
    signs[moved] <- signs[moved] * prod(signs[ends], sign(links$cosine[link]))
    set[moved] <- set[ends[1]]
  }
  first <- signs[match(set, set)]
  divide_step(mode, signs * sign(stats::ave(signs, set, FUN = sum) + first / 2), "flip")
}

# Per mode, the sign of each slice, or NULL if none could change.
slice_signs <- function(steps, x) {
  signs <- vector("list", length(dim(x)))
  for (step in Filter(function(step) step$kind == "flip", steps)) {
    signs[[step$mode]] <- stats::setNames(as.integer(step$divisor), dimnames(x)[[step$mode]])
  }
  signs
}
