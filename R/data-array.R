# The one door through which data enters: every accepted class becomes a plain double array.

# Makes no copy of an array that is plain already. NaN counts as missing.
check_array <- function(x, arg = "x") {
  x <- plain_array(x, arg)
  check_values(x, arg)
  warn_totals(x, arg)
  warn_suspect_table(x, arg)
  x
}

plain_array <- function(x, arg) {
  x <- make_dense(unwrap_container(x, arg), arg)
  check_shape(x, arg)
  check_size(prod(dim(x)), paste0("`", arg, "`"), "Take a subset, or pool slices.")
  labels <- readable_dimnames(dimnames(x), arg)
  plain <- is.double(x) && all(names(attributes(x)) %in% c("dim", "dimnames")) &&
    is.null(names(dim(x))) && identical(labels, dimnames(x))
  if (plain) {
    return(x)
  }
  values <- read_cells(x, arg)
  attributes(values) <- list(dim = unname(dim(x)), dimnames = labels)
  values
}

mode_names <- function(x) {
  given <- names(dimnames(x))
  result <- paste0("mode", seq_along(dim(x)))
  named <- which(!is.na(given) & nzchar(given))
  result[named] <- given[named]
  make.unique(result, sep = "_")
}

check_shape <- function(x, arg) {
  if (length(dim(x)) < 2) {
    abort(
      "{.arg {arg}} must be a matrix, an array or a data frame of numbers, not {describe(x)}.",
      if (is.object(x) && !is.atomic(x)) {
        extraction_advice
      } else if (is.list(x)) {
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

read_cells <- function(x, arg) {
  if (holds_quantities(x)) {
    return(plain_values(x))
  }
  what <- paste0("`", arg, "`")
  text <- if (is.character(x)) cell_text(x, what)
  if (is.character(x) && meant_as_numbers(text)) {
    place <- function(i) paste0("the cell [", toString(arrayInd(i, dim(x))), "]")
    return(read_numerals(text, what, place, colnames(x)))
  }
  abort(
    "{.arg {arg}} must hold real numbers or logicals, not {type_name(x)} values.",
    if (is.character(x)) {
      "If it came from a long table, pass that data frame to {.fn as_tensor}."
    } else if (is.complex(x)) {
      "Take {.fn Mod} or {.fn Re} of it first."
    } else if (!is.array(x)) {
      extraction_advice
    } else if (is.list(x)) {
      "Give each cell one number, and use
       {.code array(unlist({arg}), dim({arg}), dimnames({arg}))}."
    } else {
      "If its codes are the numbers to cluster, use
       {.code array(as.double({arg}), dim({arg}), dimnames({arg}))}."
    }
  )
}

# One pass and no allocation, unless there is an error to describe.
check_values <- function(x, arg) {
  limits <- value_range(x)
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
