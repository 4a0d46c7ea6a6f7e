# Block sums of an array in chunks. Reading costs far more than summing, so a pass also keeps the
# blocks' spread, and within one call it answers for every coarser partition of the same cells.

#' @export
block_sums.coco_chunks <- function(x, labels, runtime, centres = NULL, unit = 1) {
  labels <- lapply(unname(labels), unname)
  if (unit != 1 || prod(cluster_counts(labels)) > small_array) {
    return(sum_over_chunks(x, sum_chunk, runtime, labels, centres, unit))
  }
  pass <- recall_pass(x, runtime, function(pass) !is.null(coarser_labels(pass$labels, labels)))
  if (is.null(pass)) {
    blocks <- sum_over_chunks(x, spread_chunk, runtime, labels, join = join_spreads)
    pass <- keep_pass(x, runtime, list(labels = labels, values = blocks))
  }
  fine <- pass$values
  coarser <- coarser_labels(pass$labels, labels)
  if (!is.null(centres)) fine$sums <- squares_about(fine, expand_blocks(centres, coarser))
  lapply(fine[c("sums", "counts")], function(values) block_sums(values, coarser, runtime)$sums)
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

# Pieces from `measure(own, met)`, where `own` numbers the clusters that a chunk has `met`.
block_pieces <- function(labels, at, measure) {
  own <- Map(`[`, labels, at)
  met <- lapply(own, unique)
  lapply(measure(Map(match, own, met), met), function(values) {
    list(values = values, at = met, shape = cluster_counts(labels))
  })
}

sum_chunk <- function(cells, at, runtime, labels, centres, unit) {
  block_pieces(labels, at, function(own, met) {
    block_sums(cells, own, runtime, if (!is.null(centres)) take_slices(centres, met), unit)
  })
}

spread_chunk <- function(cells, at, runtime, labels) {
  block_pieces(labels, at, function(own, met) {
    blocks <- block_sums(cells, own, runtime)
    c(blocks, list(squares = block_squares(cells, own, with_means(blocks)$means, runtime)))
  })
}

join_spreads <- function(a, b) {
  both <- join_pieces(a[c("sums", "counts")], b[c("sums", "counts")])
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
