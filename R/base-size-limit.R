# Refuses work on more than the allowed number of 8-byte values, before anything is allocated.
# `what` starts the message's sentence and `fix` is a whole sentence; both are plain text.
check_size <- function(cells, what, fix) {
  limit <- as_plain(getOption("cvxcoclust.max_cells", 1e9))
  if (!is.numeric(limit) || length(limit) != 1 || is.na(limit) || limit < 1) {
    abort(
      "The option {.code cvxcoclust.max_cells} must be one number, 1 or more, not
       {describe(limit)}."
    )
  }
  if (cells > limit) {
    abort(
      "{what} would need {format_cells(cells)}; the limit is {format_cells(limit)}.",
      "{fix}",
      "With enough memory, raise the limit by {.code options(cvxcoclust.max_cells = )}."
    )
  }
  invisible(cells)
}

format_cells <- function(cells) {
  count <- if (cells < 1e9) format_count(cells) else format(cells, digits = 3, scientific = TRUE)
  paste0(count, " cells (", format_bytes(8 * cells), ")")
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

# Work on this many cells needs less memory than R itself, and is not counted.
small_array <- 1e6

round_up <- function(bytes) format(signif(1.06 * bytes, 2), scientific = TRUE)
