# A list of arrays as one array with a further mode. Slices are aligned by name, and NA if absent.

stack_arrays <- function(x, arg, assay) {
  args <- paste0(arg, "[[", seq_along(x), "]]")
  parts <- Map(function(part, arg) plain_array(unwrap_container(part, arg, assay), arg), x, args)
  modes <- mode_names(parts[[1]])
  odd <- match(FALSE, lengths(lapply(parts, dim)) == length(modes))
  if (!is.na(odd)) abort("{.arg {args[odd]}} must have {length(modes)} modes, as the first has.")
  parts <- lapply(parts, function(part) aperm(part, order_modes(names(dimnames(part)), modes)))
  given <- lapply(parts, function(part) lapply(seq_along(modes), function(d) dimnames(part)[[d]]))
  labels <- lapply(seq_along(modes), function(d) join_names(lapply(given, `[[`, d), args, modes[d]))
  shape <- ifelse(lengths(labels) > 0, lengths(labels), dim(parts[[1]]))
  check_size(prod(shape, length(x)), paste0("`", arg, "`"), "Stack fewer slices.")
  cells <- Map(function(part, given, arg) {
    take_slices.default(part, Map(match_names, given, dim(part), labels, shape, arg, modes, "NA"))
  }, parts, given, args)
  labels <- c(stats::setNames(labels, names(dimnames(parts[[1]]))), list(names(x)))
  array(unlist(cells, FALSE, FALSE), c(shape, length(x)), if (any(lengths(labels) > 0)) labels)
}
