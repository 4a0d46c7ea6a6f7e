# The rows of a long table as entries: an `index` with one row per cell, and the cells' `values`
# and `precision`. Time and memory follow the rows, however many cells the keys span.

# `columns` is from pick_columns().
table_entries <- function(keys, values, precision, aggregate, columns) {
  ends <- columns$ends
  rows <- rows_in_use(keys, values)
  codes <- lapply(keys, function(key) as.integer(key)[rows])
  if (!is.null(ends)) codes <- sort_ends(codes, ends)
  cell <- group_rows(rev(codes))
  member <- replace(integer(max(cell)), cell, seq_along(cell))
  entries <- if (!is.null(precision)) {
    pool_cells(values[rows], precision[rows], cell)
  } else if (!is.null(aggregate)) {
    list(values = aggregate_cells(values[rows], cell, aggregate))
  } else {
    check_unrepeated(cell, rows, keys, columns)
    list(values = values[rows[member]])
  }
  entries$index <- do.call(cbind, unname(codes))[member, , drop = FALSE]
  if (is.null(ends)) entries else mirror_entries(entries, ends)
}

# The rows that are not wholly empty. Each of them must have all its keys.
rows_in_use <- function(keys, values) {
  used <- !Reduce(`&`, lapply(keys, is.na), is.na(values))
  if (!any(used)) abort("{.arg data} has no rows with data.", "Check the step that made it.")
  for (j in seq_along(keys)) {
    lacking <- which(used & is.na(keys[[j]]))
    if (length(lacking) > 0) {
      abort(
        "The key {.var {names(keys)[j]}} is missing in {cli::qty(length(lacking))}row{?s}
         {format_some(lacking)} of {.arg data}.",
        "Fill it in or drop such rows. If \"NA\" is a real key, read the file with
         {.code na.strings = \"\"}."
      )
    }
  }
  which(used)
}

check_unrepeated <- function(cell, rows, keys, columns) {
  if (max(cell) < length(cell)) {
    same <- rows[cell == cell[anyDuplicated(cell)]]
    key <- vapply(keys, function(key) as.character(key[same[1]]), character(1))
    abort(
      "{.arg data} has repeated keys: rows {format_some(same)} have
       {toString(paste(names(keys), '=', quote_text(key)))}.",
      if (!is.null(columns$passed)) "{columns$passed}",
      if (!is.null(columns$ends)) "With {.arg symmetric}, a pair and its reverse are one cell.",
      "Say how to combine such rows, as in {.code aggregate = mean}, or add the column that tells
       them apart to {.arg modes}."
    )
  }
}

# One value per cell: NA for a cell whose rows are all missing.
aggregate_cells <- function(values, cell, aggregate) {
  observed <- !is.na(values)
  cells <- unique(cell[observed])
  # factor() would sort and match the cells again, as text.
  group <- structure(match(cell[observed], cells), levels = as.character(cells), class = "factor")
  results <- lapply(unname(split(values[observed], group)), function(x) as_plain(aggregate(x)))
  wrong <- match(FALSE, lengths(results) == 1 & vapply(results, holds_numbers, NA))
  if (!is.na(wrong)) {
    abort("{.arg aggregate} must return one number per cell, not {describe(results[[wrong]])}.")
  }
  replace(rep(NA_real_, max(cell)), cells, as.double(unlist(results, use.names = FALSE)))
}

# Per cell, the weighted mean of its rows and the sum of their precisions.
pool_cells <- function(values, precision, cell) {
  totals <- c(rowsum(precision, cell))
  means <- c(rowsum(values * (precision / totals[cell]), cell, na.rm = TRUE))
  list(values = replace(means, totals == 0, NA), precision = totals)
}

entries_as_dense <- function(entries, labels, fill) {
  cells <- function(values, fill) {
    replace(array(as.double(fill), unname(lengths(labels)), labels), entries$index, values)
  }
  precision <- if (!is.null(entries$precision)) cells(entries$precision, 0)
  new_precise(cells(entries$values, fill), precision)
}

# Leaves out the entries that equal `fill`, which is 0 or NA.
entries_as_sparse <- function(entries, labels, fill) {
  kept <- if (is.na(fill)) !is.na(entries$values) else is.na(entries$values) | entries$values != 0
  # The entries are distinct already, and the constructor would take seconds a million to check.
  result <- slam::simple_sparse_array(
    entries$index[0, , drop = FALSE], double(), unname(lengths(labels)), labels
  )
  result$i <- entries$index[kept, , drop = FALSE]
  result$v <- entries$values[kept]
  if (is.na(fill)) new_observed(result, entries$precision[kept]) else result
}
