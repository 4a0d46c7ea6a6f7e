# Cells that are pulled to within some `reach` of their centres, for Huber's loss. The centres are
# those of a CP `model`, or one for each of the `blocks` of some `labels`. The zeros of a sparse
# array cannot be pulled.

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

# Per block, the value of least Huber loss. It is the mean of the cells that are tamed around it.
# The means of the array `near` are a start.
huber_locations <- function(x, labels, threshold, near, runtime) {
  if (storage(x)$at_hand) {
    return(cpp_huber_locations(x, labels, threshold, runtime))
  }
  centres <- block_means(near, labels, runtime)$means
  for (round in 1:30) {
    step <- tame_step(threshold, blocks = centres, labels = unname(labels))
    centres <- block_means(apply_steps(x, list(step), runtime), labels, runtime)$means
    if (max(abs(centres - step$blocks), na.rm = TRUE) < tuning$location_tolerance * threshold) break
  }
  centres
}
