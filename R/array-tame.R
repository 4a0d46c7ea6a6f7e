# Cells that are pulled to within some `reach` of their centres, for Huber's loss. The centres are
# those of a CP `model`, or one for each of the `blocks` of some `labels`. The zeros that a sparse
# array does not list stay as they are.

tame_step <- function(reach, model = NULL, blocks = NULL, labels = NULL) {
  list(kind = "tame", reach = reach, model = model, blocks = blocks, labels = labels)
}

clamp_around <- function(x, centres, reach) pmin(pmax(x, centres - reach), centres + reach)

# The values of a base array, or of listed cells.
held_values <- function(x) if (is.list(x)) x$values else x

step_centres <- function(x, step, runtime) {
  model <- step$model
  if (is.null(model)) {
    return(at_cells(step$blocks, step$labels, x))
  }
  terms <- if (is.list(x)) cpp_cp_at(x, model$factors, runtime) else c(cp_array(model$factors))
  model$centre + model$scale * terms
}

tamed_values <- function(x, step, runtime) {
  clamp_around(held_values(x), step_centres(x, step, runtime), step$reach)
}

# The cells less their centres. Of an array in chunks, those of a probe.
step_residuals <- function(x, step, runtime) {
  if (storage(x)$is_read) {
    probe <- take_probe(x, runtime)
    return(step_residuals(probe$cells, take_steps(list(step), probe$index)[[1]], runtime))
  }
  held_values(x) - step_centres(x, step, runtime)
}

# Per block, the value of least Huber loss. It is the mean of the cells that are tamed around it,
# and is sought by the secant method. The means of the array `near` are a start.
huber_locations <- function(x, labels, threshold, near, runtime) {
  if (storage(x)$at_hand) {
    return(cpp_huber_locations(x, labels, threshold, runtime))
  }
  centres <- block_means(near, labels, runtime)$means
  unlisted <- unlisted_means(x, labels, runtime)
  pull_at <- function(centres) {
    step <- tame_step(threshold, blocks = centres, labels = unname(labels))
    blocks <- block_sums(apply_steps(x, list(step), runtime), labels, runtime)
    moved <- unlisted$counts * (clamp_around(unlisted$means, centres, threshold) - unlisted$means)
    (blocks$sums + replace(moved, is.na(moved), 0)) / blocks$counts - centres
  }
  pull <- pull_at(centres)
  slope <- 1
  for (round in 1:40) {
    step <- pull / slope
    centres <- centres + step
    if (max(abs(step), na.rm = TRUE) < tuning$location_tolerance * threshold) break
    before <- pull
    pull <- pull_at(centres)
    slope <- pmin(pmax((before - pull) / step, slope / 4, na.rm = TRUE), 1)
  }
  replace(centres, is.nan(centres), NA) # A block without cells, as in block_means().
}

# The `means` and `counts` of the cells that a sparse array does not list. Within a block they
# are equal unless slices were centred, so their mean is tamed for them all.
unlisted_means <- function(x, labels, runtime) {
  if (storage(x)$listed == 0) {
    return(list(means = 0, counts = 0))
  }
  block_means(with_values(x, NA * x$values), labels, runtime)
}
