# The warning that one slice holds nearly all the variance, and so decides every distance.

# `x` is the array as it will be clustered. Huber's `loss` copes with a single wild cell.
warn_dominant_slice <- function(x, loss = "squared", runtime = quiet_runtime()) {
  if (is_lazy(x) || (length(x) > 5e4 && variance_is_spread(x, runtime))) {
    return(invisible())
  }
  shares <- variance_shares(x, runtime)
  top <- vapply(shares, dominant_slice, 1L)
  modes <- which(!is.na(top))
  if (length(modes) == 0) {
    return(invisible())
  }
  label <- function(d) {
    if (is.null(dimnames(x)[[d]])) paste(top[d]) else quote_text(dimnames(x)[[d]][top[d]])
  }
  if (!anyNA(top) && is_wild_cell(x, top)) {
    if (loss == "squared") {
      warn(
        "The cell [{toString(vapply(modes, label, ''))}] of {.arg x} holds nearly all the
         variance.",
        "If it is an error or a code for a missing value, set it to NA. Otherwise consider
         {.code loss = \"huber\"}."
      )
    }
    return(invisible())
  }
  d <- modes[which.max(vapply(shares[modes], max, 1))]
  mode <- quote_text(mode_names(x)[d])
  noun <- if (length(dim(x)) == 2) c("row", "column")[d] else "slice"
  warn(
    "The {noun} {label(d)} of mode {mode} holds {format_percent(max(shares[[d]]))} of the variance
     of {.arg x}, so the others hardly count.",
    "Drop it if it is an identifier. If the units differ, use {.code scale = {mode}}."
  )
}

# Spares most large arrays a copy: on a thin grid of cells, the slices of every mode but its
# largest already vary too much for one slice to hold nine tenths.
variance_is_spread <- function(x, runtime) {
  side <- max(1e4^(1 / length(dim(x))), 3)
  grid <- lapply(dim(x), function(n) round(seq(1, n, length.out = min(n, side))))
  thin <- take_slices(x, grid, runtime)
  unit <- cell_moments(x, runtime)$deviation
  rest <- vapply(slice_spreads(thin, unit), function(s) sum(s) - max(s), 1)
  isTRUE(all(rest[dim(x) > 1] > 0.25 * sum(!is.na(thin))))
}

variance_shares <- function(x, runtime = quiet_runtime()) {
  lapply(slice_spreads(x, cell_moments(x, runtime)$deviation), proportions)
}

# Per mode, each slice's squared deviations from its own mean, in multiples of `unit`.
slice_spreads <- function(x, unit) {
  squares <- (x / unit)^2
  observed <- if (anyNA(x)) !is.na(x)
  lapply(seq_along(dim(x)), function(d) {
    cells <- if (is.null(observed)) length(x) / dim(x)[d] else pmax(sum_by_slice(observed, d), 1)
    # The factor keeps a constant slice from showing its rounding as variance.
    spread <- (1 - 1e-14) * sum_by_slice(squares, d) - (sum_by_slice(x, d) / unit)^2 / cells
    pmax(spread, 0) * (cells >= 3)
  })
}

sum_by_slice <- function(x, mode) {
  slices <- dim(x)[mode]
  before <- prod(dim(x)[seq_len(mode - 1)])
  if (before > 1) x <- .colSums(x, before, length(x) / before, na.rm = TRUE)
  .rowSums(x, slices, length(x) / slices, na.rm = TRUE)
}

# Nine tenths of the variance, and five times the standard deviation of the other slices that vary.
dominant_slice <- function(shares) {
  top <- which.max(shares)
  others <- shares[-top][shares[-top] > 0]
  if (length(others) > 0 && shares[top] >= max(0.9, 25 * mean(others))) top else NA_integer_
}

is_wild_cell <- function(x, cell) {
  x[rbind(cell)] <- NA
  all(is.na(vapply(variance_shares(x), dominant_slice, 1L)))
}
