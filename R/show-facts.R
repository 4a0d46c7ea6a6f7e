# Facts about a fit that tables, printed output and plots share.

# The names of a mode's slices, or their positions if they have none.
slice_labels <- function(fit, mode) {
  labels <- names(fit$clusters[[mode]])
  if (is.null(labels)) as.character(seq_along(fit$clusters[[mode]])) else labels
}

# NA for a constant array. Values are rescaled so that their squares cannot overflow or vanish.
variance_explained <- function(fit) {
  deviation <- fit$x - mean(fit$x, na.rm = TRUE)
  unit <- max(abs(deviation), na.rm = TRUE)
  if (unit == 0) {
    return(NA_real_)
  }
  squares <- function(x) sum((x / unit)^2, na.rm = TRUE)
  1 - squares(stats::residuals(fit)) / squares(deviation)
}

criterion_name <- function(fit) c(ebic = "eBIC", holdout = "hold-out error")[[fit$criterion]]

match_one_mode <- function(mode, fit) {
  if (length(mode) != 1) abort("{.arg mode} must pick one mode, not {describe(mode)}.")
  match_modes(mode, names(fit$clusters), "mode")
}
