# A list of arrays as one array with a further mode. Slices are aligned by name, and NA if absent.

stack_arrays <- function(x, arg, assay) {
  args <- paste0(arg, "[[", seq_along(x), "]]")
  if (!all(vapply(x, function(part) is.null(attr(part, "precision")), NA))) {
    abort(
      "The arrays in {.arg {arg}} have a precision, which stacking them would lose.",
      "Join their long tables, with a key that tells them apart, and pass that to {.fn as_tensor}."
    )
  }
  assay <- shared_assay(x, arg, assay)
  if (all(vapply(x, is_series, NA)) && length(unique(lapply(x, time_attributes))) > 1) {
    x <- align_series(x, arg)
  }
  parts <- Map(function(part, arg) plain_array(unwrap_container(part, arg, assay), arg), x, args)
  modes <- mode_names(parts[[1]])
  odd <- match(FALSE, lengths(lapply(parts, dim)) == length(modes))
  if (!is.na(odd)) abort("{.arg {args[odd]}} must have {length(modes)} modes, as the first has.")
  parts <- lapply(parts, function(part) aperm(part, order_modes(names(dimnames(part)), modes)))
  labels <- lapply(seq_along(modes), join_slices, parts, args)
  shape <- ifelse(lengths(labels) > 0, lengths(labels), dim(parts[[1]]))
  check_size(prod(shape, length(x)), paste0("`", arg, "`"), "Stack fewer slices.")
  cells <- Map(function(part, arg) {
    given <- lapply(seq_along(modes), function(d) dimnames(part)[[d]])
    take_slices.default(part, Map(match_names, given, dim(part), labels, shape, arg, modes, "NA"))
  }, parts, args)
  labels <- c(stats::setNames(labels, names(dimnames(parts[[1]]))), list(names(x)))
  array(unlist(cells, FALSE, FALSE), c(shape, length(x)), if (any(lengths(labels) > 0)) labels)
}

# The name of the one assay to take from every experiment in `x`. A number counts in the first.
shared_assay <- function(x, arg, assay) {
  held <- Filter(length, lapply(x, function(part) names(assays_of(part))))
  if (length(unique(held)) < 2) {
    return(assay)
  }
  shared <- Reduce(intersect, held)
  picked <- c(if (is.numeric(assay)) held[[1]][assay] else assay, shared)[1]
  if (!picked %in% shared) {
    abort(
      "The experiments in {.arg {arg}} must all have the assay that is used, but they share
       {if (length(shared) > 0) toString(quote_text(shared)) else 'none'}.",
      "Give a list of the assays themselves."
    )
  }
  if (is.null(assay)) inform("Using the assay {quote_text(picked)} of all of {.arg {arg}}.")
  picked
}

time_attributes <- function(x) c(attr(x, "tsp"), list(attr(x, "index")))

# Each series as a matrix with a row for every time that any of them has. cbind() merges series by
# their times, whatever the zone. It is given their row numbers, so that the cells keep their class.
align_series <- function(x, arg) {
  is_zoo <- any(vapply(x, inherits, NA, "zoo"))
  rows <- lapply(x, function(part) {
    numbers <- seq_len(nrow(part))
    if (is_zoo) zoo::zoo(numbers, zoo::index(part)) else replace(part[, 1], TRUE, numbers)
  })
  merged <- attempt(do.call(cbind, stats::setNames(rows, paste0("s", seq_along(x)))))
  problem <- c(merged$error, merged$warnings)
  if (length(problem) > 0) {
    abort(
      "The series in {.arg {arg}} cannot be aligned by time: {problem[1]}",
      "Give them one class and frequency of time, and no time twice."
    )
  }
  # The times are labelled in the first series' zone, and not in the session's.
  if (is_zoo) attr(zoo::index(merged$value), "tzone") <- attr(zoo::index(rows[[1]]), "tzone")
  places <- unwrap_container(merged$value, arg)
  Map(function(part, own) {
    `rownames<-`(as_plain(part)[own, , drop = FALSE], rownames(places))
  }, x, asplit(places, 2))
}

# The names that any of the `parts` gives to the slices of mode `d`. They are in order of appearance
# or, if each part has its own in their natural order, as days usually are, in that.
join_slices <- function(d, parts, args) {
  given <- lapply(parts, function(part) dimnames(part)[[d]])
  named <- unique(Filter(length, given))
  sizes <- vapply(parts, function(part) dim(part)[d], 1L)
  if (length(named) < 2 && all(sizes == sizes[1])) {
    return(unlist(named))
  }
  for (i in order(lengths(given) > 0)) {
    others <- as.character(unique(unlist(given[-i])))
    if (all(is.na(find_names(given[[i]], others)))) {
      abort(
        "{.arg {args[i]}} cannot be aligned with the rest of the list: it shares no names of slices
         in mode {quote_text(mode_names(parts[[1]])[d])}, whose lengths are {format_some(sizes)}.",
        "To stack arrays, give the same slices the same names. For tables that share only one mode,
         such as different variables of the same samples, use {.fn coco_bind}."
      )
    }
  }
  all <- Reduce(function(all, own) union(all, own[is.na(find_names(own, all))]), named)
  in_order <- !any(vapply(named, function(own) is.unsorted(natural_order(own)), NA))
  if (in_order) all[natural_order(all)] else all
}
