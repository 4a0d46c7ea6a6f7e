# The one door through which data enters: every accepted class becomes a plain double array.

# Makes no copy of an array that is plain already. NaN counts as missing.
check_array <- function(x, arg = "x") {
  x <- plain_array(x, arg)
  check_values(x, arg)
  x
}

plain_array <- function(x, arg) {
  x <- unwrap_array(x, arg)
  check_shape(x, arg)
  check_type(x, arg)
  check_size(length(x), paste0("`", arg, "`"), "Take a subset, or pool slices.")
  strip_array(x)
}

mode_names <- function(x) {
  given <- names(dimnames(x))
  result <- paste0("mode", seq_along(dim(x)))
  named <- which(!is.na(given) & nzchar(given))
  result[named] <- given[named]
  make.unique(result, sep = "_")
}

# The base array inside a container class.
unwrap_array <- function(x, arg) {
  if (is.data.frame(x)) {
    return(data_frame_matrix(x, arg))
  }
  if (inherits(x, "ftable")) {
    return(as.table(x))
  }
  if (!isS4(x)) {
    return(x)
  }
  # Known by its slots, so that an object read from a file does not need rTensor.
  if (identical(attr(class(x), "package"), "rTensor")) {
    return(attr(x, "data"))
  }
  if (identical(attr(class(x), "package"), "Matrix")) {
    check_installed("Matrix", "Reading a Matrix object")
  }
  if (inherits(x, "Matrix")) {
    check_size(
      prod(dim(x)), paste0("The dense form of `", arg, "` (", format_shape(dim(x)), ")"),
      "Keep fewer rows or columns."
    )
    return(Matrix::as.matrix(x))
  }
  x
}

data_frame_matrix <- function(x, arg) {
  usable <- vapply(x, holds_numbers, logical(1))
  if (!all(usable)) {
    kinds <- vapply(x, type_name, character(1))
    seen <- paste0("`", names(x), "` (", kinds, ")")[!usable]
    abort(
      "Every column of {.arg {arg}} must hold numbers, but {cli::qty(length(seen))}
       {?this does/these do} not: {format_some(seen)}.",
      "If {.arg {arg}} is a long table, with one row per cell, reshape it with {.fn as_tensor}.",
      "If a column labels the rows, move it to the row names; otherwise drop or convert it."
    )
  }
  as.matrix(x)
}

# The bits of an integer64 sit in a double, and would be read as a quite different number.
holds_numbers <- function(x) (is.numeric(x) || is.logical(x)) && !inherits(x, "integer64")

type_name <- function(x) {
  if (is.character(x)) "text" else if (is.object(x)) class(x)[1] else typeof(x)
}

check_shape <- function(x, arg) {
  if (length(dim(x)) < 2) {
    abort(
      "{.arg {arg}} must be a matrix, an array or a data frame of numbers, not {describe(x)}.",
      if (is.list(x)) {
        "Stack a list of matrices of one shape with {.fn simplify2array}."
      } else {
        "It needs two modes or more: see {.fn matrix}, {.fn array} and {.fn as_tensor}."
      }
    )
  }
  if (any(dim(x) == 0)) {
    abort(
      "{.arg {arg}} is empty: its shape is {format_shape(dim(x))}.",
      "Every mode needs a slice or more. Check the filter or subset that made it."
    )
  }
}

check_type <- function(x, arg) {
  if (holds_numbers(x)) {
    return(invisible())
  }
  abort(
    "{.arg {arg}} must hold real numbers or logicals, not {type_name(x)} values.",
    switch(type_name(x),
      text = "If it came from a long table, pass that data frame to {.fn as_tensor}; otherwise
              drop the text and use {.code storage.mode({arg}) <- \"double\"}.",
      complex = "Take {.fn Mod} or {.fn Re} of it first.",
      "Convert it first, as in {.code array(as.double({arg}), dim({arg}), dimnames({arg}))}."
    )
  )
}

strip_array <- function(x) {
  plain <- all(names(attributes(x)) %in% c("dim", "dimnames")) && is.null(names(dim(x)))
  if (is.double(x) && plain) {
    return(x)
  }
  values <- as.double(x)
  attributes(values) <- list(dim = unname(dim(x)), dimnames = dimnames(x))
  values
}

# Two passes and no allocation, unless there is an error to describe.
check_values <- function(x, arg) {
  limits <- suppressWarnings(c(min(x, na.rm = TRUE), max(x, na.rm = TRUE)))
  if (limits[1] > limits[2]) {
    abort(
      "Every cell of {.arg {arg}} is missing.",
      "It needs observed values. Check the step that read or converted it."
    )
  }
  if (any(is.infinite(limits))) {
    infinite <- which(is.infinite(x))
    abort(
      "{.arg {arg}} has {length(infinite)} infinite value{?s}; the first is {x[infinite[1]]} at
       [{toString(arrayInd(infinite[1], dim(x)))}].",
      "Set infinite values to NA to treat them as missing. For logs of counts, use {.fn log1p}."
    )
  }
}
