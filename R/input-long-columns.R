# Which columns of a long table are its keys, its value and its precision.

# `modes` or `value` may be NULL, for the columns that the others leave over. Empty columns, such as
# the one that a separator at the end of every line gives, are then passed over. `passed` says so,
# for the errors that this may cause.
pick_columns <- function(data, modes, value, symmetric, precision) {
  available <- readable_dimnames(list(names(data)), "data")[[1]]
  pick <- function(x, arg) if (!is.null(x)) match_columns(x, names(data), arg)
  modes <- pick(modes, "modes")
  value <- pick(value, "value")
  precision <- pick(precision, "precision")
  if (length(precision) > 1 || any(precision %in% c(modes, value))) {
    abort(
      "{.arg precision} must name one column that is neither a key nor the value, not
       {.var {available[precision]}}."
    )
  }
  rest <- setdiff(seq_along(data), c(modes, value, precision))
  empty <- Filter(function(j) is_empty_column(data[[j]]), rest)
  passed <- if (length(empty) > 0) {
    paste0("Empty columns were passed over: ", format_some(quote_text(available[empty])), ".")
  }
  if (is.null(value) && !is.null(modes)) value <- setdiff(rest, empty)
  if (is.null(modes)) modes <- setdiff(rest, empty)
  if (length(value) != 1 || length(modes) < 2 || value %in% modes) {
    abort(
      "{.arg modes} must name two or more key columns, and {.arg value} one other column.",
      "{paste(c(describe_columns(available), passed), collapse = ' ')}",
      if (length(value) == 0 && length(modes) > 1) {
        "If all are keys and each row counts once, add a column of ones."
      }
    )
  }
  columns <- stats::setNames(as.list(data), available)
  flat <- function(kept) Map(flat_column, columns[kept], available[kept])
  list(
    keys = flat(modes), value = flat(value), precision = flat(precision),
    ends = match_ends(symmetric, names(data), modes), passed = passed
  )
}

is_empty_column <- function(x) {
  load_methods(x)
  is_blank <- if (holds_text(x)) !grepl("\\S", x, useBytes = TRUE) else is.na(x)
  length(is_blank) > 0 && all(is_blank)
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

# A column as a plain vector. 64-bit integers become text, since doubles may lack their digits.
# Dates and durations keep their class, which labels their slices.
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
