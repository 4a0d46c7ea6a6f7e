# Making a sparse, packed or delayed object a base array, within the size limit.

# An object that cannot be converted comes back as it is.
make_dense <- function(x, arg) {
  shape <- if (inherits(x, "dist")) rep(attr(x, "Size"), 2) else dim(x)
  if (!is.object(x) || is.array(x) || length(shape) < 2) {
    return(x)
  }
  check_size(
    prod(shape), paste0("The dense form of `", arg, "` (", format_shape(shape), ")"),
    "Keep fewer slices."
  )
  if (is_sparse(x) && !isS4(x)) {
    return(dense_cells(sparse_entries(x)))
  }
  dense <- tryCatch(if (length(shape) == 2) as.matrix(x) else as.array(x), error = function(e) {
    abort(
      "Could not turn {.arg {arg}}, {describe(x)}, into an array: {conditionMessage(e)}",
      extraction_advice
    )
  })
  if (identical(as.double(dim(dense)), as.double(shape))) dense else x
}

extraction_advice <- "Take its numbers out as a base matrix or array, with an accessor from the
                      package that made it."
