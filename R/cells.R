# The cells: the transformed array in the forms that the stages need, all in standard units.

# * `x`, the `transformation` that made it, and its `noise`.
# * `preparation`: from fit_preparation().
# * `missing` and `n_missing`: how missing cells are treated, and their number.
# * `copy_of`: per mode, each slice's place among the distinct ones, whose positions are `firsts`.
# * The views of with_views(), which a fit does not keep.
new_cells <- function(x, transformation, settings, runtime, preparation = NULL) {
  if (is.null(preparation)) {
    centred <- settings$transform != "counts"
    preparation <- fit_preparation(x, settings$loss, fill = TRUE, runtime, centred)
  }
  cells <- list(
    x = x, transformation = transformation, preparation = preparation,
    noise = new_noise(x, transformation, preparation$scale, runtime),
    missing = if (is_weighted(x)) "mask" else settings$missing, n_missing = count_missing(x)
  )
  with_views(cells, settings, runtime)
}

transformed_cells <- function(x, settings, runtime, within = NULL) {
  transformed <- transform_array(x, settings, runtime, within)
  new_cells(transformed$x, transformed$steps, settings, runtime)
}

view_fields <- c("target", "filled", "evidence", "fits_evidence", "distinct")

# * `target`: what the solver fits.
# * `evidence`: what means and criteria see. It has the observed cells only, with outliers tamed.
# * `fits_evidence`: are those two the same?
# * `filled`: the `evidence`, completed by the low-rank model.
# * `distinct`: the `evidence` of the distinct slices, and the same `filled`.
with_views <- function(cells, settings, runtime) {
  views <- standard_views(cells, runtime)
  if (is.null(cells$copy_of)) {
    cells$copy_of <- find_copies(
      views$filled, settings$tie, graphed_modes(settings), runtime, settings$counted
    )
  }
  cells$firsts <- first_copies(cells$copy_of)
  evidence <- keep_slices(views$evidence, cells$firsts, runtime)
  filled <- evidence
  if (needs_filling(cells$x)) filled <- keep_slices(views$filled, cells$firsts, runtime)
  # Every later probe is a part of one of these: evenly spread slices, or the fullest.
  expect_probe(evidence, probe_index(dim(evidence), small_array), runtime)
  if (!is.null(cells$noise$fullness)) {
    fullness <- Map(`[`, cells$noise$fullness, cells$firsts)
    expect_probe(evidence, probe_index(dim(evidence), small_array, fullness), runtime)
  }
  views$distinct <- list(evidence = evidence, filled = filled)
  if (length(settings$tie) > 0) views$distinct <- lapply(views$distinct, tame_diagonal)
  c(cells, views[view_fields])
}

# What is learnt from `x` before any clustering, small enough to keep in a fit: its units, a
# low-rank `model` where cells need filling or taming, and Huber's threshold in those units.
# Transformed counts are not `centred`, so that zero still means none.
fit_preparation <- function(x, loss, fill, runtime, centred = TRUE) {
  if (loss == "huber") {
    return(robust_preparation(x, runtime, centred))
  }
  preparation <- c(standard_units(x, centred, runtime), threshold = Inf)
  if (fill && needs_filling(x)) {
    preparation$model <- filling_model(standardise(x, preparation, runtime), runtime)
  }
  preparation
}

standard_views <- function(cells, runtime) {
  x <- cells$x
  preparation <- cells$preparation
  target <- standardise(x, preparation, runtime)
  robust <- is.finite(preparation$threshold)
  evidence <- if (robust) tame_outliers(target, preparation, runtime) else target
  if (solves_tamed(x, preparation)) {
    target <- evidence
    robust <- FALSE
  }
  filled <- evidence
  has_holes <- needs_filling(x)
  if (has_holes && !is.null(preparation$model)) {
    tables <- tables_of(cells$transformation)
    if (!is.null(tables)) filled <- lend_samples(filled, tables, runtime)
    filled <- fill_cells(filled, preparation$model, runtime)
    if (cells$missing == "impute") {
      target <- if (robust) replace(target, is.na(x), filled[is.na(x)]) else filled
    }
  }
  list(
    target = target, evidence = evidence, filled = filled,
    fits_evidence = !robust && (cells$missing == "mask" || !has_holes)
  )
}
