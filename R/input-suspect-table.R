# Warnings about columns that are not measurements: keys and row numbers.

warn_suspect_table <- function(x, arg) {
  if (length(dim(x)) != 2 || is.null(colnames(x)) || ncol(x) < 2 || nrow(x) < 4) {
    return(invisible())
  }
  keys <- long_table_keys(x)
  counters <- if (length(keys) == 0) row_counters(x)
  if (length(keys) > 0) {
    warn(
      "{.arg {arg}} looks like a long table: the columns {.var {colnames(x)[keys]}} identify its
       rows, and are being treated as measurements.",
      "If they are keys, reshape it with {.code as_tensor(as.data.frame({arg}), modes =
       {deparse1(as.double(keys))}, value = {max(seq_len(ncol(x))[-keys])})}."
    )
  } else if (length(counters) > 0) {
    warn(
      "In {.arg {arg}}, {cli::qty(length(counters))}the column{?s} {.var {colnames(x)[counters]}}
       {?seems/seem} only to number the rows, and {?is/are} being treated as data.",
      "If so, use {.code {arg}[, -{deparse1(as.double(counters))}]}, or read the file with
       {.code row.names = {counters[1]}}."
    )
  }
}

# The columns that hold consecutive whole numbers in any order, or distinct ones under a name such
# as "id". None if there are many, as in a table of ranks.
row_counters <- function(x) {
  n <- nrow(x)
  id_name <- "^(X|[.]{3}1|Unnamed.*|(?i:id|index|row|.*[._ ]id)|.*[a-z]I[Dd])$"
  named <- grepl(id_name, colnames(x), perl = TRUE)
  # The sum of a run gives its start, which rules out nearly every column in one pass.
  start <- colSums(x) / n - (n - 1) / 2
  run <- start == round(start) & (n >= 20 | (n >= 10 & start %in% 0:1))
  counts <- function(j) {
    values <- x[, j]
    is_whole(values) && !anyDuplicated(values) && (named[j] || diff(range(values)) == n - 1)
  }
  candidates <- which((named | run) & x[1, ] != x[2, ])
  if (length(candidates) > 50) {
    return(integer())
  }
  found <- Filter(counts, unname(candidates))
  if (length(found) <= min(2, ncol(x) / 2)) found
}

# The fewest columns, of a narrow table without row labels, that together tell its rows apart. A
# long table is judged by rows spread over all of it.
long_table_keys <- function(x) {
  if (!ncol(x) %in% 3:8 || nrow(x) < 8 || !all(is_numeral(utils::head(rownames(x))))) {
    return(NULL)
  }
  sizes <- 2:min(ncol(x) - 1, 5)
  sets <- unlist(lapply(sizes, utils::combn, x = ncol(x), simplify = FALSE), recursive = FALSE)
  most <- 6e5 %/% length(sets)
  rows <- seq_len(nrow(x))
  if (nrow(x) > most) rows <- unique(ceiling(nrow(x) * ((seq_len(most) * sqrt(2)) %% 1)))
  codes <- lapply(seq_len(ncol(x)), function(j) {
    values <- unname(x[rows, j])
    match(values, unique(values))
  })
  counts <- lapply(codes, function(code) as.double(tabulate(code)))
  n <- as.double(length(rows))
  tie_chance <- vapply(counts, function(count) sum(count * (count - 1)), 1) / (n * (n - 1))
  # Keys never repeat together, although unrelated columns with these ties often would.
  identifies <- function(set) {
    cells <- prod(lengths(counts[set]))
    telling <- cells == n || choose(n, 2) * prod(tie_chance[set]) >= 10
    all(tie_chance[set] > 0) && cells >= n && telling && max(group_rows(codes[set])) == n
  }
  Find(identifies, sets)
}
