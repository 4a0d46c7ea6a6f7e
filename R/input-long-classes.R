# Two kinds of array from as_tensor() have attributes that `[` and aperm() would drop. Their classes
# keep them.

# A base array with the `precision` of each cell, if there is any.
new_precise <- function(x, precision) {
  if (is.null(precision) || length(dim(x)) < 2) {
    return(x)
  }
  structure(x, precision = precision, class = c("coco_precise", class(precision)))
}

without_precision <- function(x) structure(unclass(x), precision = NULL)

# Applies `f` to the values and to the precisions.
move_precise <- function(x, f, ...) {
  new_precise(f(without_precision(x), ...), f(attr(x, "precision"), ...))
}

#' @export
`[.coco_precise` <- function(x, ...) new_precise(NextMethod(), attr(x, "precision")[...])

#' @export
aperm.coco_precise <- function(a, ...) move_precise(a, aperm, ...)

#' @export
t.coco_precise <- function(x) move_precise(x, t)

#' @export
`dim<-.coco_precise` <- function(x, value) move_precise(x, `dim<-`, value)

#' @export
`dimnames<-.coco_precise` <- function(x, value) move_precise(x, `dimnames<-`, value)

#' @export
print.coco_precise <- function(x, ...) {
  print(without_precision(x), ...)
  writeLines("Each cell has a precision: see attr(x, \"precision\").")
  invisible(x)
}

# A slam array whose unlisted cells are missing, and maybe the `precision` of each listed one.
new_observed <- function(x, precision) {
  structure(x, fill = NA_real_, precision = precision, class = c("coco_observed", class(x)))
}

# Applies slam's `f` to an array of the cells' places in the list, where 0 means an unlisted cell.
move_observed <- function(x, f, ...) {
  load_methods(x)
  places <- structure(x, class = "simple_sparse_array")
  places$v <- seq_along(x$v)
  moved <- f(places, ...)
  if (!is.list(moved)) {
    return(x$v[replace(moved, moved == 0, NA)])
  }
  kept <- moved$v
  moved$v <- x$v[kept]
  new_observed(moved, attr(x, "precision")[kept])
}

#' @export
`[.coco_observed` <- function(x, ...) move_observed(x, `[`, ...)

#' @export
aperm.coco_observed <- function(a, ...) move_observed(a, aperm, ...)

#' @export
t.coco_observed <- function(x) aperm(x, 2:1)

#' @export
as.array.coco_observed <- function(x, ...) as_tensor(x)

#' @export
`[<-.coco_observed` <- function(x, ..., value) {
  abort(
    "The cells of a sparse array with {.code fill = NA} cannot be replaced.",
    "Change the long table, and call {.fn as_tensor} again."
  )
}

# The precision of `x`, if it has one, laid out as its dense form `cells`.
dense_precision <- function(x, cells) {
  precision <- attr(x, "precision")
  if (inherits(x, "coco_precise")) {
    precision
  } else if (inherits(x, "coco_observed") && !is.null(precision)) {
    replace(array(0, dim(cells), dimnames(cells)), x$i, precision)
  }
}
