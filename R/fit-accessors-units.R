# Block means and fitted values in the units of the data.

original_cells <- function(fit, runtime) {
  original_slices(fit_cells(fit), lapply(dim(fit$x), seq_len), runtime)
}

# `cells` are those of the slices `index`, on the transformed scale.
in_original_units <- function(cells, fit, index) {
  untransform(cells, take_steps(fit$stages$cells$transformation, index))
}

# The columns of tables each have a unit of their own, so they are not pooled.
original_means <- function(fit) {
  runtime <- fit_runtime(fit)
  layout <- fit_layout(fit)
  x <- original_cells(fit, runtime)
  if (is.null(layout)) {
    return(`dimnames<-`(block_means(x, fit$clusters, runtime)$means, dimnames(fit$means)))
  }
  across <- 3 - layout$mode
  means <- block_means(x, column_blocks(fit), runtime)$means
  dimnames(means) <- replace(dimnames(fit$means), across, dimnames(x)[across])
  # Undoing the transformation leaves rounding error in a share of 0 or 1.
  is_share <- !is.na(layout$columns$level)[slice.index(means, across)]
  replace(means, is_share, round(means[is_share], 12))
}

original_fitted <- function(fit, type, index) {
  runtime <- fit_runtime(fit)
  clusters <- unname(if (type == "means") fit$clusters else fit$convex$clusters)
  if (fit$transform == "counts") {
    return(expected_counts(original_cells(fit, runtime), clusters, index, runtime))
  }
  fitted <- in_original_units(fitted_part(fit, type, index), fit, index)
  layout <- fit_layout(fit)
  if (!"counts" %in% column_transforms(layout)) {
    return(fitted)
  }
  across <- 3 - layout$mode
  x <- original_cells(fit, runtime)
  tables <- layout$columns$table
  for (table in unique(tables[column_transforms(layout) == "counts"])) {
    own <- replace(lapply(dim(x), seq_len), across, list(which(tables == table)))
    labels <- Map(function(labels, kept) renumber(labels[kept]), clusters, own)
    places <- Map(match, index, own)
    asked <- lapply(places, function(place) place[!is.na(place)])
    counts <- expected_counts(take_slices(x, own), labels, asked, runtime)
    fitted[!is.na(places[[1]]), !is.na(places[[2]])] <- counts
  }
  fitted
}

# The counts that a block model expects at the slices `index` of `x`: a rate for each block, times a
# size for each slice. Over the observed cells they add up to each block's total.
expected_counts <- function(x, clusters, index, runtime) {
  modes <- seq_along(clusters)
  sums <- function(x, labels) pmax(block_sums(x, labels, runtime)$sums, 0)
  sizes <- lapply(dim(x), rep_len, x = 1)
  # These steps turn every observed cell into 1, in any form of array.
  ones <- list(divide_step(1L, Inf * sizes[[1]], centre = 0 * sizes[[1]]))
  ones <- c(ones, list(divide_step(1L, sizes[[1]], centre = -sizes[[1]])))
  has_holes <- count_missing(x) > 0
  exposure <- function(labels) {
    if (!has_holes) {
      return(cp_array(Map(rowsum, sizes, labels)))
    }
    steps <- Map(function(d, size) divide_step(d, 1 / size, centre = 0 * size), modes, sizes)
    sums(apply_steps(x, c(ones, steps), runtime), labels)
  }
  totals <- sums(x, clusters)
  rates <- function() ifelse(totals > 0, totals / exposure(clusters), 0)
  observed <- lapply(modes, function(d) c(sums(x, slice_blocks(x, d))))
  seen <- exposure(clusters) > 0.5
  for (d in rep(modes, if (has_holes) tuning$sizing_rounds else 1)) {
    slices <- replace(clusters, d, list(seq_len(dim(x)[d])))
    own <- unfold(rates(), d)[clusters[[d]], , drop = FALSE]
    expected <- rowSums(own * unfold(exposure(slices), d))
    sizes[[d]] <- sizes[[d]] * ifelse(expected > 0, observed[[d]] / expected, 1)
  }
  blocks <- replace(rates(), !seen, NA)
  expand_blocks(blocks, Map(`[`, clusters, index), take_dimnames(x, index)) *
    c(Reduce(outer, Map(`[`, sizes, index)))
}
