# Which columns of a long table are its keys and its value.

# `modes` or `value` may be NULL, for the columns that the other leaves over.
pick_columns <- function(data, modes, value, symmetric) {
  available <- names(data)
  if (!is.null(modes)) modes <- match_columns(modes, available, "modes")
  if (!is.null(value)) value <- match_columns(value, available, "value")
  # A separator at the end of every line gives an empty column.
  is_empty <- function(x) (is.logical(x) || holds_text(x)) && all(is.na(x) | x == "")
  filled <- which(!vapply(data, is_empty, NA) | nrow(data) == 0)
  if (is.null(value) && !is.null(modes)) value <- setdiff(filled, modes)
  if (is.null(modes)) modes <- setdiff(filled, value)
  if (length(value) != 1 || length(modes) < 2 || value %in% modes) {
    abort(
      "{.arg modes} must name two or more key columns, and {.arg value} one other column.",
      "{describe_columns(available)}",
      if (length(value) == 0 && all(filled %in% modes) && length(modes) > 1) {
        "If each row counts once, add a column of ones."
      }
    )
  }
  columns <- stats::setNames(as.list(data), readable_dimnames(list(available), "data")[[1]])
  flat <- function(kept) Map(flat_column, columns[kept], names(columns)[kept])
  list(keys = flat(modes), value = flat(value), ends = match_ends(symmetric, available, modes))
}

match_columns <- function(x, available, arg) {
  x <- as_plain(x)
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

# A key of 64 bits may have more digits than a double, and a duration has labels of its own.
flat_column <- function(x, name) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  load_methods(x)
  if (inherits(x, "integer64")) x <- as.character(x)
  if (inherits(x, c("AsIs", "haven_labelled", "zoo"))) x <- as_plain(x)
  if (!is.atomic(x) || is.complex(x) || is.raw(x) || length(x) != NROW(x)) {
    abort(
      "The column {.var {name}} must hold one number, label or date per row, not be {describe(x)}.",
      "Unnest or convert it first."
    )
  }
  if (is.array(x)) c(x) else x
}
