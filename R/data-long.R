#' Turn a long table into an array
#'
#' Reshapes a data frame with one row per observation into the array that [coco()] takes. It also
#' turns other array classes into a plain array.
#'
#' @param data A data frame or tibble with one row per observation, in any order. Or a matrix,
#'   array, `table`, `Matrix` object or `rTensor` tensor, which takes no other argument.
#' @param modes Names or positions of two or more columns: the keys that say which cell a row
#'   belongs to. By default, every column but `value`.
#' @param value The name or position of the column that holds the numbers. By default, the one
#'   column that is not in `modes`.
#' @param fill One number, or `NA`: the value of a combination of keys that has no row. Use 0 for
#'   counts. A row whose value is missing gives `NA` whatever `fill` is.
#' @param aggregate A function that turns a numeric vector into one number, such as `mean`, `sum`
#'   or `length`. It is called for each cell on that cell's non-missing values. With `NULL`,
#'   repeated keys are an error.
#'
#' @section Keys:
#' Each distinct key becomes a slice. The order of the slices depends on neither the order of the
#' rows nor the locale:
#'
#' | key | order |
#' |---|---|
#' | factor | that of its levels; levels that do not occur are dropped |
#' | number, date, time, logical | increasing |
#' | text that is all numbers, or all English month names | by value, or by the calendar |
#' | other text | alphabetical, with `"gene2"` before `"gene10"` |
#'
#' Text in any declared encoding becomes UTF-8. Dates held as text count as text, so convert them
#' with [as.Date()] first. Keys that differ only in letter case or outer spaces stay separate and
#' draw a warning. A row with no keys and no value is dropped; any other row that lacks a key is
#' an error.
#'
#' @section Values:
#' Numbers that were read as text or as a factor are converted. Blanks, `NA`, `NaN`, `N/A`, `#N/A`
#' and `NULL` count as missing. Text that could be read in two ways, such as `"1,234"`, is an error
#' that names the row and the cause.
#'
#' @section Size limit:
#' Arrays are dense and take 8 bytes a cell, so a short table with many distinct keys can describe
#' an array that fits in no computer. This function, [coco()] and the functions around it refuse at
#' once any array, graph or set of dual variables of more than 1e9 values (8 GB), and state the
#' memory that it would need. Move the limit with `options(cvxcoclust.max_cells = 4e9)`, or lift it
#' with `Inf`.
#'
#' @return An array of doubles. From a table, it has one mode per column of `modes`, named after
#'   the column, and the keys are its dimnames.
#' @export
#' @examples
#' head(nyc_delays)
#' delays <- as_tensor(nyc_delays, c("destination", "hour", "month"), "delay")
#' delays[1:4, 1:5, "Jul"]
#'
#' # Leaving out a key repeats the others, so say how to combine the rows.
#' flights <- as_tensor(nyc_delays, c("destination", "month"), "flights", fill = 0, aggregate = sum)
#' flights[1:4, ]
as_tensor <- function(data, modes, value, fill = NA, aggregate = NULL) {
  if (!is.data.frame(data)) {
    if (nargs() > 1) {
      abort(
        "{.arg data} must be a data frame to be reshaped, not {describe(data)}.",
        "To convert an array, give no other argument."
      )
    }
    return(plain_array(data, "data"))
  }
  check_reshaping(fill, aggregate)
  columns <- pick_columns(data, if (!missing(modes)) modes, if (!missing(value)) value)
  keys <- Map(read_key, columns$keys, names(columns$keys))
  values <- read_values(columns$value[[1]], names(columns$value))
  rows <- rows_in_use(keys, values)

  labels <- lapply(keys, levels)
  shape <- unname(lengths(labels))
  check_size(
    prod(shape), paste("An array of", format_shape(paste(format_count(shape), names(keys)))),
    "Leave out a column that identifies single rows, or pool rare keys."
  )
  cell <- cell_index(keys, shape)[rows]
  if (is.null(aggregate)) check_unrepeated(cell, rows, keys)

  result <- array(as.double(fill), shape, labels)
  result[cell] <- values[rows]
  if (!is.null(aggregate)) {
    combined <- aggregate_cells(values[rows], cell, aggregate)
    result[combined$cell] <- combined$value
  }
  result
}

check_reshaping <- function(fill, aggregate) {
  if (!is_number(fill) && !(is.atomic(fill) && length(fill) == 1 && is.na(fill))) {
    abort("{.arg fill} must be one finite number or NA, not {describe(fill)}.")
  }
  if (!is.null(aggregate) && !is.function(aggregate)) {
    abort(
      "{.arg aggregate} must be a function, such as {.code mean} without quotes, not
       {describe(aggregate)}."
    )
  }
}

# The rows that are not wholly empty. Each of them must have all its keys.
rows_in_use <- function(keys, values) {
  used <- !Reduce(`&`, lapply(keys, is.na), is.na(values))
  if (!any(used)) abort("{.arg data} has no rows with data.", "Check the step that made it.")
  for (name in names(keys)) {
    lacking <- which(used & is.na(keys[[name]]))
    if (length(lacking) > 0) {
      abort(
        "The key {.var {name}} is missing in {cli::qty(length(lacking))}row{?s}
         {format_some(lacking)} of {.arg data}.",
        "Fill it in or drop such rows. If \"NA\" is a real key, read the file with
         {.code na.strings = \"\"}."
      )
    }
  }
  which(used)
}

# Each row's position in the array, as a double because it may pass 2^31.
cell_index <- function(keys, shape) {
  strides <- cumprod(c(1, shape))[seq_along(shape)]
  Reduce(`+`, Map(function(key, stride) (as.integer(key) - 1) * stride, keys, strides), 1)
}

check_unrepeated <- function(cell, rows, keys) {
  first <- anyDuplicated(cell)
  if (first > 0) {
    same <- rows[cell == cell[first]]
    key <- vapply(keys, function(key) as.character(key[same[1]]), character(1))
    abort(
      "{.arg data} has repeated keys: rows {format_some(same)} have
       {toString(paste(names(keys), '=', quote_text(key)))}.",
      "Say how to combine such rows, as in {.code aggregate = mean}, or add the column that tells
       them apart to {.arg modes}."
    )
  }
}

aggregate_cells <- function(values, cell, aggregate) {
  observed <- !is.na(values)
  cells <- unique(cell[observed])
  results <- lapply(split(values[observed], match(cell[observed], cells)), aggregate)
  for (result in results) {
    if (length(result) != 1 || !holds_numbers(result)) {
      abort("{.arg aggregate} must return one number for each cell, not {describe(result)}.")
    }
  }
  list(cell = cells, value = as.double(unlist(results, use.names = FALSE)))
}
