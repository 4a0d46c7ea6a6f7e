#' Turn a long table into an array
#'
#' Gives the array that [coco()] takes, from a data frame with one row per observation or from
#' another class of array.
#'
#' @param data A data frame with one row per observation. Or an array listed under "Other classes",
#'   which takes no other argument but `assay`.
#' @param modes Names or positions of two or more columns: the keys that say which cell a row
#'   belongs to. By default, every column but `value`, `precision` and any that are empty.
#' @param value The name or position of the column of numbers. By default, the one that is left.
#' @param fill One number, or `NA`: the value of a combination of keys that has no row. Use 0 for
#'   counts. A row whose value is missing gives `NA` whatever `fill` is.
#' @param aggregate A function that turns a numeric vector into one number, such as `mean`, `sum`
#'   or `length`. It is called for each cell on that cell's non-missing values. With `NULL`,
#'   repeated keys are an error.
#' @param symmetric Names or positions of two key columns, or `NULL`: the ends of an undirected
#'   edge. They get the same slices, and each row counts both ways.
#' @param sparse `TRUE` or `FALSE`: return a sparse array? It needs the package slam, and a `fill`
#'   of 0 or `NA`.
#' @param assay The name or number of an assay of an experiment, or `NULL` for the first.
#' @param precision The name or position of a column, or `NULL`: each row's evidence, such as its
#'   number of trials, with 0 for missing. Repeated cells get their weighted mean, and their
#'   precisions add. It cannot go with `aggregate` or `fill`.
#'
#' @section Keys:
#' Each distinct key becomes a slice, in this order in any locale:
#'
#' | key | order |
#' |---|---|
#' | factor | that of its levels; levels that do not occur are dropped |
#' | number, date, time, logical | increasing |
#' | text that is all numbers, or all English month names | by value, or by the calendar |
#' | other text | alphabetical, with `"gene2"` before `"gene10"` |
#'
#' Text becomes UTF-8. Keys that differ only in the kind of space, in invisible marks or in how an
#' accent is stored share a slice. Those that differ in letter case, or in repeated or outer spaces,
#' stay separate and draw a warning. Dates held as text count as text, so convert `"31/01/2024"`
#' with [as.Date()]. A row that lacks a key is an error, unless it has no other key and no value.
#'
#' @section Values:
#' Numbers that were read as text or as a factor are converted. Blanks, `NA`, `NaN`, `N/A`, `#N/A`
#' and `NULL` count as missing, as does any value for which [is.na()] is true. Text that could be
#' read in two ways, such as `"1,234"`, is an error that names the row and the cause. The same rules
#' hold for a wide table given to [coco()].
#'
#' @section Edge lists:
#' With `symmetric`, a pair and its reverse are one cell, so a table that lists both needs
#' `aggregate`. A loop counts once. Use `fill = 0` if a pair without a row has no link.
#'
#' Without `symmetric`, a node that never sends has no row, and a message says when two keys nearly
#' match. For a square directed array, add a loop of weight 0 at every node (at any level of further
#' keys that occurs) and use `aggregate = sum`, as in the examples.
#'
#' @section Sparse arrays:
#' With `sparse = TRUE`, time and memory follow the rows of the table, and the size limit does not
#' apply. With `fill = 0`, absent cells are zeros. With `fill = NA` they are missing, and stay so in
#' this package and through `[`, [aperm()], [t()] and [as.array()]. slam's other functions take
#' them for zeros.
#'
#' @section Other classes:
#' This function, [coco()] and the functions around it take these as arrays:
#'
#' | class | what is used |
#' |---|---|
#' | matrix, array, `table`, `ftable`, rTensor's tensor | its cells |
#' | a sparse array of Matrix, slam, tm or Bioconductor | its cells, with zeros for absent ones |
#' | `DelayedArray`, such as an `HDF5Array` | its cells |
#' | `SummarizedExperiment`, `ExpressionSet` | the first assay, or `exprs`; see `assay` |
#' | a list of any of these | one more mode; slices are aligned by name or time, `NA` where absent |
#' | `ts`, `zoo`, `xts` | its columns, with the times as row names |
#' | `dist` | the full symmetric matrix |
#' | any other with a [dim()] | what [as.matrix()] or [as.array()] gives |
#'
#' @section Size limit:
#' A short table can describe a vast array. The package refuses any array, graph or set of dual
#' variables of more than 1e9 values (8 GB). Move that limit with
#' `options(cvxcoclust.max_cells = 4e9)`, or lift it with `Inf`. [coco()] need not make a sparse or
#' delayed array dense: see [coco_control()].
#'
#' @return An array of doubles, or with `sparse = TRUE` a `slam::simple_sparse_array`. From a table,
#'   it has one mode per column of `modes`, named after the column, and the keys are its dimnames.
#'   Any precision is in `attr(x, "precision")`, as an array or, if sparse, one number for each of
#'   `x$v`. [coco()] uses it, and `[`, [aperm()] and [t()] keep it.
#' @export
#' @examples
#' head(nyc_delays)
#' delays <- as_tensor(nyc_delays, c("destination", "hour", "month"), "delay")
#' delays[1:4, 1:5, "Jul"]
#'
#' # Leaving out a key repeats the others, so say how to combine the rows.
#' flights <- as_tensor(nyc_delays, c("destination", "month"), "flights", fill = 0, aggregate = sum)
#' flights[1:4, ]
#'
#' # An edge list, as an undirected network and as a square directed one
#' edges <- data.frame(from = c("a", "a", "b"), to = c("b", "c", "c"), weight = c(1, 2, 3))
#' as_tensor(edges, value = "weight", fill = 0, symmetric = c("from", "to"))
#' nodes <- union(edges$from, edges$to)
#' loops <- data.frame(from = nodes, to = nodes, weight = 0)
#' as_tensor(rbind(edges, loops), value = "weight", fill = 0, aggregate = sum)
as_tensor <- function(data, modes, value, fill = NA, aggregate = NULL, symmetric = NULL,
                      sparse = FALSE, assay = NULL, precision = NULL) {
  if (!is.null(assay)) check_assay(as_plain(assay), data)
  if (!is.data.frame(data)) {
    if (nargs() > 2 - missing(assay)) {
      abort(
        "{.arg data} must be a data frame to be reshaped, not {describe(data)}.",
        "Use {.fn as.data.frame} on a long table. To convert an array, give no other argument."
      )
    }
    cells <- plain_array(unwrap_container(data, "data", as_plain(assay)), "data")
    return(new_precise(cells, dense_precision(data, cells)))
  }
  fill <- as_plain(fill)
  check_reshaping(fill, aggregate, check_flag(sparse))
  if (!is.null(precision)) check_pooling(fill, aggregate)
  if (missing(modes)) modes <- NULL
  columns <- pick_columns(data, modes, if (!missing(value)) value, symmetric, precision)
  keys <- columns$keys
  alone <- setdiff(seq_along(keys), columns$ends)
  keys[alone] <- Map(read_key, keys[alone], names(keys)[alone])
  if (!is.null(symmetric)) keys[columns$ends] <- read_ends(keys[columns$ends])
  values <- read_values(columns$value[[1]], names(columns$value))
  if (!is.null(precision)) {
    precision <- read_precision(columns$precision[[1]], names(columns$precision), values)
    values[precision == 0] <- NA
  }
  warn_missing_codes(values, names(columns$value))
  labels <- lapply(keys, levels)
  shape <- unname(lengths(labels))
  if (!sparse) {
    check_size(
      prod(shape), paste("An array of", format_shape(paste(format_count(shape), names(keys)))),
      "Use `sparse = TRUE`, leave out a column that identifies single rows, or pool rare keys."
    )
  }
  entries <- table_entries(keys, values, precision, aggregate, columns)
  if (is.null(symmetric)) hint_shared_levels(labels)
  if (sparse) entries_as_sparse(entries, labels, fill) else entries_as_dense(entries, labels, fill)
}

check_assay <- function(assay, data) {
  for (all in lapply(if (identical(class(data), "list")) data else list(data), assays_of)) {
    if (!isTRUE(assay %in% if (is.numeric(assay)) seq_along(all) else names(all))) {
      has <- "{.arg data} has {length(all)}, with the names {describe(names(all))}."
      abort("{.arg assay} must pick one assay by name or number, not {describe(assay)}.", has)
    }
  }
}

check_reshaping <- function(fill, aggregate, sparse) {
  if (!is_number(fill) && !(is.atomic(fill) && length(fill) == 1 && is.na(fill))) {
    abort("{.arg fill} must be one finite number or NA, not {describe(fill)}.")
  }
  if (!is.null(aggregate) && !is.function(aggregate)) {
    abort("{.arg aggregate} must be a function, such as {.code mean}, not {describe(aggregate)}.")
  }
  if (sparse && !is.na(fill) && fill != 0) {
    abort(
      "With {.code sparse = TRUE}, {.arg fill} must be 0 or NA, not {describe(fill)}.",
      "Subtract it from the values and use {.code fill = 0}, or use {.code sparse = FALSE}."
    )
  }
  if (sparse) check_installed("slam", "A sparse array")
}

check_pooling <- function(fill, aggregate) {
  if (!is.null(aggregate)) {
    abort(
      "{.arg aggregate} cannot go with {.arg precision}, which pools rows by their weighted mean.",
      "Leave {.arg aggregate} out."
    )
  }
  if (!is.na(fill)) {
    abort(
      "With {.arg precision}, {.arg fill} must be NA, not {describe(fill)}.",
      "A cell without a row has no evidence. Leave {.arg fill} out, or give such cells rows."
    )
  }
}
