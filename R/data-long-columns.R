# Which columns of a long table are its keys and its value.

# `modes` or `value` may be NULL, for the columns that the other leaves over.
pick_columns <- function(data, modes, value, symmetric) {
  available <- names(data)
  if (!is.null(modes)) modes <- match_columns(modes, available, "modes")
  if (!is.null(value)) value <- match_columns(value, available, "value")
  if (is.null(value) && !is.null(modes)) value <- setdiff(seq_along(available), modes)
  if (is.null(modes)) modes <- setdiff(seq_along(available), value)
  if (length(value) != 1 || length(modes) < 2 || value %in% modes) {
    abort(
      "{.arg modes} must name two or more key columns, and {.arg value} one other column.",
      "{describe_columns(available)}",
      if (length(value) == 0 && length(available) == length(modes) && length(modes) > 1) {
        "If each row counts once, add a column of ones."
      }
    )
  }
  columns <- stats::setNames(as.list(data), readable_dimnames(list(available), "data")[[1]])
  list(
    keys = flat_columns(columns[modes]), value = flat_columns(columns[value]),
    ends = match_ends(symmetric, available, modes)
  )
}

match_columns <- function(x, available, arg) {
  if (!(is.character(x) || is.numeric(x)) || anyDuplicated(x)) {
    abort("{.arg {arg}} must pick distinct columns by name or number, not {describe(x)}.")
  }
  position <- match(x, if (is.character(x)) available else seq_along(available))
  if (anyNA(position)) {
    abort(
      "{.arg {arg}} asks for a column that {.arg data} lacks: {describe(x[is.na(position)])}.",
      "{describe_columns(available)}"
    )
  }
  position
}

describe_columns <- function(available) {
  paste0(
    "The columns of `data` are ", format_some(quote_text(available), 12), ".",
    if (length(available) == 1) " Was the file read with the wrong separator?"
  )
}

flat_columns <- function(columns) {
  Map(flat_column, columns, names(columns))
}

flat_column <- function(x, name) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  load_methods(x)
  if (inherits(x, "integer64")) x <- as.character(x)
  if (!is.atomic(x) || is.complex(x) || is.raw(x) || length(x) != NROW(x)) {
    abort(
      "The column {.var {name}} must hold one number, label or date per row, not be
       {describe(x)}.",
      "Unnest or convert it first."
    )
  }
  if (is.array(x)) c(x) else x
}
