# The warning that one slice holds nearly all the variance, and so decides every distance.

# `x` is the array as it will be clustered. Huber's `loss` copes with a single wild cell.
warn_dominant_slice <- function(x, loss = "squared", runtime = quiet_runtime()) {
  if (!storage(x)$at_hand || (length(x) > 5e4 && variance_is_spread(x, runtime))) {
    return(invisible())
  }
  shares <- variance_shares(x, runtime)
  top <- vapply(shares, dominant_slice, 1L)
  is_cell <- !anyNA(top) &&
    all(is.na(vapply(variance_shares(replace(x, rbind(top), NA)), dominant_slice, 1L)))
  if (is_cell && loss == "squared") {
    warn(
      "The cell [{toString(Map(name_slices, list(x), seq_along(top), top))}] of {.arg x} holds
       nearly all the variance.",
      "If it is an error or a code for a missing value, set it to NA. Otherwise consider
       {.code loss = \"huber\"}."
    )
  } else if (!is_cell && !all(is.na(top))) {
    d <- which.max(mapply(`[`, shares, top))
    mode <- quote_text(mode_names(x)[d])
    warn(
      "The {if (is.matrix(x)) c('row', 'column')[d] else 'slice'} {name_slices(x, d, top[d])} of
       mode {mode} holds {format_percent(max(shares[[d]]))} of the variance of {.arg x}, so the
       others hardly count.",
      "Drop it if it is an identifier. If the units differ, use {.code scale = {mode}}."
    )
  }
}

# Spares most large arrays the passes: on a thin grid of cells, the slices of every mode but its
# largest already vary too much for one slice to hold nine tenths.
variance_is_spread <- function(x, runtime) {
  thin <- take_slices(x, probe_index(dim(x), 1e4), runtime)
  unit <- cell_moments(x, runtime)$deviation
  rest <- vapply(slice_spreads(thin, unit), function(s) sum(s) - max(s), 1)
  isTRUE(all(rest[dim(x) > 1] > 0.25 * sum(!is.na(thin))))
}

variance_shares <- function(x, runtime = quiet_runtime()) {
  lapply(slice_spreads(x, cell_moments(x, runtime)$deviation), proportions)
}

# Per mode, each slice's squared deviations from its own mean, in multiples of `unit`.
slice_spreads <- function(x, unit) {
  lapply(seq_along(dim(x)), function(d) {
    cells <- c(slice_means(x, d)$counts)
    (cpp_slice_moments(x, d)$spread / unit)^2 * (cells - 1) * (cells >= 3)
  })
}

# Nine tenths of the variance, and five times the standard deviation of the other slices that vary.
dominant_slice <- function(shares) {
  top <- which.max(shares)
  others <- shares[-top][shares[-top] > 1e-28]
  if (length(others) > 0 && shares[top] >= max(0.9, 25 * mean(others))) top else NA_integer_
}
