# How a fit fills missing cells, in each form of array.

# The CP model of `x`, which is in standard units, or NULL for missing cells among a sparse array's
# zeros. A few blanks hardly move the clusters, so they are not worth a search for the rank.
filling_model <- function(x, runtime) {
  is_few <- count_missing(x) < cell_count(x) / 4
  if (inherits(x, "coco_chunks")) x <- sample_entries(x, runtime)
  if (is_lazy(x) && !lists_observed(x)) {
    return(NULL)
  }
  # Copies count once. They have the same blanks, for which an unlikely value stands.
  copy_of <- lapply(dim(x), seq_len)
  if (!is_lazy(x)) copy_of <- find_copies(replace(x, is.na(x), pi), NULL, NULL, runtime)
  x <- keep_slices(x, first_copies(copy_of), runtime)
  rank <- min(8, cell_count(x) / max(dim(x)), max(dim(x)))
  model <- if (is_few) cpp_cp_sketch(x, rank, runtime) else cp_fit(x, runtime = runtime)
  model$factors <- Map(function(factor, own) factor[own, , drop = FALSE], model$factors, copy_of)
  model
}

# About a million of the observed cells of an array that is read in chunks.
sample_entries <- function(x, runtime) {
  pieces <- over_chunks(x, sample_chunk, c, runtime, small_array / x$moments$observed)
  index <- do.call(rbind, lapply(pieces, `[[`, "index"))
  new_entries(dim(x), NULL, index, unlist(lapply(pieces, `[[`, "values")), NULL)
}

sample_chunk <- function(cells, at, runtime, share) {
  observed <- which(!is.na(cells))
  kept <- observed[spread_positions(length(observed), ceiling(share * length(observed)))]
  index <- arrayInd(kept, dim(cells))
  for (d in seq_along(at)) index[, d] <- at[[d]][index[, d]]
  list(list(index = index, values = cells[kept]))
}

fill_cells <- function(x, model) {
  if (inherits(x, "coco_chunks")) {
    return(apply_steps(x, list(list(kind = "fill", model = model, bounds = x$range))))
  }
  if (!is_lazy(x)) {
    return(cp_fill(x, model))
  }
  x$background <- replace(model$factors, 1, list(model$scale * model$factors[[1]]))
  add_background(x, rep(model$centre, dim(x)[1]), 1)
}
