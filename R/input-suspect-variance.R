# The warning that one slice holds nearly all the variance, and so decides every distance.

# `x` is the array as it will be clustered. Huber's `loss` copes with a single wild cell, which
# shows as a dominant slice in every mode.
warn_dominant_slice <- function(x, loss = "squared", runtime = quiet_runtime()) {
  shares <- if (storage(x)$at_hand) variance_shares(x, runtime)
  top <- vapply(shares, dominant_slice, 1L)
  if (all(is.na(top)) || (!anyNA(top) && loss == "huber")) {
    return(invisible())
  }
  d <- which.max(mapply(`[`, shares, top))
  mode <- quote_text(mode_names(x)[d])
  warn(
    "The {if (is.matrix(x)) c('row', 'column')[d] else 'slice'} {name_slices(x, d, top[d])} of mode
     {mode} holds {format_percent(max(shares[[d]]))} of the variance of {.arg x}, so the others
     hardly count.",
    "Drop it if it is an identifier. If the units differ, use {.code scale = {mode}}.",
    if (!anyNA(top)) {
      "If the cell [{toString(Map(name_slices, list(x), seq_along(top), top))}] is the cause, set it
       to NA or use {.code loss = \"huber\"}."
    }
  )
}

# Per mode, each slice's share of the squared deviations from the slices' own means.
variance_shares <- function(x, runtime = quiet_runtime()) {
  lapply(seq_along(dim(x)), function(d) {
    cells <- if (anyNA(x)) c(slice_means(x, d, runtime)$counts) else length(x) / dim(x)[d]
    spread <- slice_moments(x, d, runtime)$spread
    proportions((spread / max(spread))^2 * (cells - 1) * (cells >= 3))
  })
}

# The slice with nine tenths of the variance and 25 times that of the others that vary, or NA.
dominant_slice <- function(shares) {
  top <- which.max(shares)
  others <- shares[-top][shares[-top] > 1e-28]
  if (length(others) > 0 && shares[top] >= max(0.9, 25 * mean(others))) top else NA_integer_
}
