# Slices that may change sign, such as the reverse-keyed items of a questionnaire.

# Slices are linked to those that point most nearly their way or the opposite way. Strongest links
# first, each takes the sign that makes the two agree. A set of linked slices keeps the sign of its
# majority. The slices of `mode` are centred. Noise would come to agree with itself in this way, so
# slices that differ only by noise keep their signs.
flip_step <- function(mode, x, steps, runtime) {
  plain <- list(transform = "none", loss = "squared", missing = "impute")
  cells <- new_cells(measure_cells(x, runtime), steps, plain, runtime)
  ones <- rep(1, dim(x)[mode])
  if (test_differ(cells, mode, ones, runtime)$ratio <= 1) {
    return(divide_step(mode, ones, "flip"))
  }
  points <- unit_rows(denoise(cells$distinct$filled, runtime)$coordinates[[mode]])
  n <- nrow(points)
  both <- rbind(points, -points)
  nearest <- cpp_nearest(t(both), t(points), min(tuning$flip_links, 2 * n), runtime)
  links <- data.frame(i = c(col(nearest)), j = (c(nearest) - 1L) %% n + 1L)
  links$cosine <- rowSums(points[links$i, , drop = FALSE] * points[links$j, , drop = FALSE])
  links <- links[abs(links$cosine) > tuning$flip_cosine, ]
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
  signs <- signs * sign(stats::ave(signs, set, FUN = sum) + first / 2)
  divide_step(mode, signs[cells$copy_of[[mode]]], "flip")
}

# Per mode, the sign of each slice, or NULL if none could change.
slice_signs <- function(steps, x) {
  signs <- vector("list", length(dim(x)))
  for (step in Filter(function(step) step$kind == "flip", steps)) {
    signs[[step$mode]] <- stats::setNames(as.integer(step$divisor), dimnames(x)[[step$mode]])
  }
  signs
}
