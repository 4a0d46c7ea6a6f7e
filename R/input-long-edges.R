# Long tables that list the edges of a network, with two keys that name the same objects.

# The positions, among the keys, of the two that `symmetric` names.
match_ends <- function(symmetric, available, modes) {
  if (is.null(symmetric)) {
    return(NULL)
  }
  ends <- if (length(symmetric) == 2) match(match_columns(symmetric, available, "symmetric"), modes)
  if (is.null(ends) || anyNA(ends)) {
    abort(
      "{.arg symmetric} must name two of the key columns, not {describe(symmetric)}.",
      "The keys are {toString(quote_text(available[modes]))}."
    )
  }
  ends
}

# Two key columns as factors with the same levels.
read_ends <- function(columns) {
  alike <- identical(oldClass(columns[[1]]), oldClass(columns[[2]])) &&
    is.character(columns[[1]]) == is.character(columns[[2]])
  if (!alike) columns <- lapply(Map(read_key, columns, names(columns)), as.character)
  both <- read_key(c(columns[[1]], columns[[2]]), names(columns)[1])
  first <- seq_along(columns[[1]])
  list(both[first], both[length(first) + first])
}

# With the lesser end first, a row and its reverse fall in one cell.
sort_ends <- function(codes, ends) {
  replace(codes, ends, lapply(c(pmin, pmax), do.call, unname(codes[ends])))
}

# Adds the reverse of every entry that is not a loop.
mirror_entries <- function(entries, ends) {
  apart <- entries$index[, ends[1]] != entries$index[, ends[2]]
  reverse <- entries$index[apart, , drop = FALSE]
  reverse[, ends] <- reverse[, rev(ends)]
  cells <- lapply(entries[names(entries) != "index"], function(field) c(field, field[apart]))
  c(cells, list(index = rbind(entries$index, reverse)))
}

hint_shared_levels <- function(labels) {
  pairs <- utils::combn(length(labels), 2, simplify = FALSE)
  pair <- Find(function(pair) mostly_shared(labels[[pair[1]]], labels[[pair[2]]]), pairs)
  if (!is.null(pair)) {
    keys <- names(labels)[pair]
    inform(
      "The keys {.var {keys}} share most of their levels, but their slices do not line up
       ({format_shape(lengths(labels[pair]))}).",
      "For an undirected network, use {.code symmetric = {deparse1(keys)}}. For a directed one, see
       \"Edge lists\" in {.code ?as_tensor}."
    )
  }
}

# Do two keys share over half of their levels? Runs of numbers, such as days and hours, overlap
# without being the same objects, so they must share nine tenths.
mostly_shared <- function(a, b) {
  counting <- function(x) all(is_numeral(x)) && all(diff(as.double(x)) == 1)
  share <- sum(a %in% b) / max(length(a), length(b), 3)
  share > 0.5 && !identical(a, b) && (share > 0.9 || !counting(a) || !counting(b))
}
