#' Agreement between two clusterings
#'
#' The adjusted Rand index of Hubert and Arabie is 1 when two partitions are the same, and about 0
#' when they agree no better than chance. Two partitions that are both a single cluster, or both
#' all singletons, score 1.
#'
#' The index over co-clusters compares the two partitions of the array's cells.
#'
#' @param a,b Two vectors of labels of one length; or two co-clusterings of one array, each a fit or
#'   a list with one vector of labels per mode. Modes are matched by name, and those left over by
#'   position. Slices are matched by name if both sides have names. Where groups are known for some
#'   modes only, give a shorter list, named by mode.
#'
#' @return For two vectors, one number. Otherwise a named vector: one index per mode compared, then
#'   `coclusters` for those modes together.
#' @export
#' @examples
#' adjusted_rand(c(1, 1, 2, 2), c("b", "b", "a", "a"))
#'
#' truth <- list(row = c(1, 1, 2, 2), column = c(1, 1, 1, 2, 2))
#' found <- list(row = c(1, 1, 2, 2), column = c(1, 1, 2, 2, 2))
#' adjusted_rand(found, truth)
#' adjusted_rand(found, truth["column"])
adjusted_rand <- function(a, b) {
  if (!is.list(a) && !is.list(b)) {
    return(rand_index(squared_counts(a, b)))
  }
  a <- as_label_list(a)
  b <- as_label_list(b)
  if (length(a) > length(b)) a <- modes_named_in(a, b, "b")
  if (length(b) > length(a)) b <- modes_named_in(b, a, "a")
  modes <- seq_along(a)
  if (!is.null(names(a))) b <- b[order_modes(names(b), names(a))]
  given <- c(names(a), names(b), character(length(a)))[modes]
  labels <- ifelse(given == "", paste0("mode", modes), given)
  counts <- vapply(modes, function(d) squared_counts(a[[d]], b[[d]], labels[d]), numeric(4))
  # The cells' contingency table is the Kronecker product of the modes', so these sums multiply.
  index <- c(apply(counts, 2, rand_index), rand_index(apply(counts, 1, prod)))
  stats::setNames(index, c(labels, "coclusters"))
}

# The modes of `whole` that the shorter list `part` names.
modes_named_in <- function(whole, part, arg) {
  if (is.null(names(part)) || is.null(names(whole))) {
    abort(
      "{.arg a} and {.arg b} must have as many modes, but {.arg {arg}} has {length(part)} of
       {length(whole)}.",
      "To compare some modes only, name the modes in both."
    )
  }
  whole[match_modes(names(part), names(whole), paste0("names(", arg, ")"))]
}

as_label_list <- function(x, arg = deparse1(substitute(x))) {
  if (inherits(x, "coco_fit")) {
    return(x$clusters)
  }
  if (!is.list(x) || length(x) == 0 || any(vapply(x, is.list, logical(1)))) {
    abort(
      "{.arg {arg}} must be a fit or a list of one label vector per mode, not {describe(x)}.",
      "Give two label vectors or two co-clusterings, such as a simulation's {.code $clusters}."
    )
  }
  x
}

# The number of items, and the sums of squares of the contingency table and of its two margins.
squared_counts <- function(a, b, mode = "mode1") {
  if (!is.atomic(a) || !is.atomic(b) || length(a) != length(b) || length(a) == 0) {
    abort(
      "{.arg a} and {.arg b} must hold label vectors of one length in mode {quote_text(mode)}, not
       {describe(a)} and {describe(b)}."
    )
  }
  a <- as_plain(a)
  b <- as_plain(b)
  b <- b[match_names(names(b), length(b), names(a), length(a), "b", mode, "position")]
  if (anyNA(a) || anyNA(b)) {
    abort(
      "{.arg a} or {.arg b} has missing labels in mode {quote_text(mode)}.",
      "Drop those slices from both."
    )
  }
  squares <- function(labels) sum(tabulate(match(labels, labels))^2)
  n <- as.double(length(a))
  c(n = n, both = squares(match(a, a) + n * match(b, b)), a = squares(a), b = squares(b))
}
