# Every class that is accepted as data becomes a plain array of doubles, and is checked.

# Makes no copy of an array that is plain already. NaN counts as missing.
check_array <- function(x, arg = "x") check_cells(plain_array(x, arg), arg)

plain_array <- function(x, arg) {
  x <- make_dense(unwrap_container(x, arg), arg)
  check_shape(x, arg)
  check_size(prod(dim(x)), paste0("`", arg, "`"), "Take a subset, or pool slices.")
  labels <- readable_dimnames(dimnames(x), arg)
  kept <- c(list(dim = unname(dim(x))), if (!is.null(labels)) list(dimnames = labels))
  is_bare <- is.double(x) && identical(attributes(x), kept)
  if (is_bare) x else `attributes<-`(cell_numbers(x, arg), kept)
}

check_shape <- function(x, arg) {
  if (length(dim(x)) < 2) {
    abort(
      "{.arg {arg}} must be a matrix, an array or a data frame of numbers, not {describe(x)}.",
      "It needs two modes or more: see {.fn matrix}, {.fn array} and {.fn as_tensor}.",
      if (is.object(x) && !is.atomic(x)) extraction_advice
    )
  }
  if (any(dim(x) == 0)) {
    abort(
      "{.arg {arg}} is empty: its shape is {format_shape(dim(x))}.",
      "Every mode needs a slice or more. Check the filter or subset that made it."
    )
  }
}

cell_numbers <- function(x, arg) {
  x <- as_plain(x)
  if (holds_numbers(x) || is.raw(x)) {
    return(as.double(x))
  }
  what <- paste0("`", arg, "`")
  text <- if (is.character(x)) cell_text(x, what)
  if (is.character(x) && meant_as_numbers(text)) {
    return(read_numerals(text, what, function(i) paste0("the cell", cell_place(x, i)), colnames(x)))
  }
  abort(
    "{.arg {arg}} must hold real numbers or logicals, not {type_name(x)} values.",
    if (is.character(x)) {
      "If it came from a long table, pass that data frame to {.fn as_tensor}."
    } else if (is.complex(x)) {
      "Take {.fn Mod} or {.fn Re} of it first."
    } else if (!is.array(x)) {
      extraction_advice
    } else {
      "With one number or code in each cell, use
       {.code array(as.double({arg}), dim({arg}), dimnames({arg}))}."
    }
  )
}

# Refuses what cannot be clustered, and returns the range.
check_values <- function(x, arg) {
  limits <- value_range(x)
  if (limits[1] > limits[2]) {
    abort(
      "Every cell of {.arg {arg}} is missing.",
      "It needs observed values. Check the step that read or converted it."
    )
  }
  if (any(is.infinite(limits))) {
    found <- pick_cells(x, is.infinite)
    abort(
      "{.arg {arg}} has {length(found)} infinite value{?s}; the first is
       {found[1]}{cell_place(x, which.max(is.infinite(x)))}.",
      "Set infinite values to NA to treat them as missing. For logs of counts, use {.fn log1p}."
    )
  }
  limits
}

# Returns `x`, in any form, after warning of cells that do not look like data.
check_cells <- function(x, arg, runtime = quiet_runtime()) {
  limits <- check_values(x, arg)
  if (limits[1] >= 0 && limits[2] > 0 && limits[2] < 1e-310) {
    warn("{.arg {arg}} looks like integer64 that lost its class. Use {.fn as.double} before that.")
  }
  warn_missing_codes(x, arg, limits, runtime)
  warn_triangle(x, arg, runtime)
  warn_summaries(x, arg, runtime)
  if (is.matrix(x)) warn_row_numbers(x, arg)
  x
}
