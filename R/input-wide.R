# A wide table, with one row and one column per slice, as a matrix of doubles.

wide_matrix <- function(x, arg) {
  rows <- if (.row_names_info(x) > 0) rownames(x)
  labels <- readable_dimnames(list(rows, names(x)), arg)
  columns <- stats::setNames(as.list(x), labels[[2]])
  timed <- vapply(columns, inherits, NA, "difftime")
  columns[timed] <- lapply(columns[timed], `units<-`, units(columns[timed][[1]]))
  columns <- lapply(columns, as_plain)
  what <- paste0("`", arg, "`")
  textual <- vapply(columns, function(column) holds_text(column) && NCOL(column) == 1, NA)
  text <- cell_text(unlist(lapply(columns[textual], as.character), use.names = FALSE), what)
  dim(text) <- c(nrow(x), sum(textual))
  if (sum(names(x) != "row.names") <= 1) check_separator(c(labels[[1]], text), arg)
  if (all(textual)) check_header(text, arg)

  usable <- vapply(columns, holds_numbers, NA)
  usable[textual] <- vapply(seq_len(ncol(text)), function(j) meant_as_numbers(text[, j]), NA)
  if (!all(usable)) refuse_columns(columns[!usable], arg)
  place <- function(i) {
    cell <- arrayInd(i, dim(text))
    name <- if (!is.null(rows)) paste0(" (", quote_text(labels[[1]][cell[1]]), ")")
    paste0("row ", cell[1], name, " of the column `", names(which(textual))[cell[2]], "`")
  }
  numbers <- matrix(read_numerals(text, what, place, names(columns)), nrow(x), sum(textual))
  columns[textual] <- lapply(seq_len(sum(textual)), function(j) numbers[, j])
  row_names <- if (is.null(rows)) .set_row_names(nrow(x)) else labels[[1]]
  as.matrix(structure(columns, class = "data.frame", row.names = row_names))
}

# Do half of the distinct texts, if any, start like a number? Dates and times do not count.
meant_as_numbers <- function(text) {
  text <- unique(text[!is.na(text)])
  pattern <- "^[-+<>(\\p{Sc} ]*[.,]?[0-9](?![0-9]*([-/:][0-9]|[.][0-9]{1,2}[.][0-9]))"
  2 * sum(grepl(pattern, text, perl = TRUE)) >= length(text)
}

# A title on the first line of a file makes its real header a row of words, and every column text.
check_header <- function(text, arg) {
  top <- utils::head(text, 10)
  words <- rowSums(array(grepl("^\\p{L}", top, perl = TRUE) & !is_numeral(top), dim(top)))
  row <- match(ncol(text), words)
  if (ncol(text) > 1 && !is.na(row) && !anyDuplicated(top[row, ]) &&
    !any(is_numeral(top[seq_len(row), ])) && any(is_numeral(top[-seq_len(row), ]))) {
    abort(
      "Row {row} of {.arg {arg}} looks like a header: {format_some(quote_text(top[row, ]))}.",
      "Read the file with {.code header = TRUE}, and with {.arg skip} set to the number of lines
       above the header. If the row only holds units or notes, drop it."
    )
  }
}

# A file read with the wrong separator leaves each line in one cell, or in a row name.
check_separator <- function(lines, arg) {
  lines <- utils::head(lines[!is.na(lines)], 100)
  separators <- c(semicolon = ";", tab = "\t", bar = "|", comma = ",", space = " ")
  for (name in names(separators)) {
    # One comma or space also occurs within a number or a label.
    field <- paste0("[", separators[[name]], "] *\"?[-+]?[0-9.]")
    pattern <- if (name %in% c("comma", "space")) paste0(field, ".*", field) else field
    split <- grep(pattern, lines, value = TRUE)
    if (length(split) > length(lines) / 2) {
      abort(
        "{.arg {arg}} seems to have been read with the wrong separator: its rows hold text such as
         {quote_text(shorten(split[1], 40))}.",
        "The fields are separated by a {name}, so read the file with
         {.code sep = {quote_text(separators[[name]])}}.",
        if (name == "semicolon") "If it also has decimal commas, use {.fn read.csv2}."
      )
    }
  }
}

refuse_columns <- function(columns, arg) {
  seen <- paste0("`", names(columns), "` (", vapply(columns, type_name, ""), ")")
  ids <- names(Filter(function(x) is.atomic(x) && !anyNA(x) && !anyDuplicated(x), columns))
  # This works for a tibble too, which cannot be given row names itself.
  code <- sprintf("data.frame(%s, row.names = %s, check.names = FALSE)", arg, quote_text(ids[1]))
  abort(
    "Every column of {.arg {arg}} must hold numbers, but
     {cli::qty(length(seen))}{?this does/these do} not: {format_some(seen)}.",
    "If each row is an object, with numbers and categories, use {.code transform = \"mixed\"} in
     {.fn coco}.",
    "If {.arg {arg}} is a long table, with one row per cell, reshape it with {.fn as_tensor}.",
    if (length(ids) > 0) "If a column labels the rows, use `{code}`.",
    "Otherwise drop or convert {cli::qty(length(seen))}{?it/them}."
  )
}
