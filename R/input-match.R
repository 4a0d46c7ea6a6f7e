# Matching what the user gives for the slices of a mode to those slices.

# The one rule for names. Returns each slice's place in `given`, or NA. Names that are not equal
# still match if they look the same, or if make.names() turns one into the other, as read.csv() and
# data.frame() do to the names of columns.
find_names <- function(slices, given) {
  syntactic <- function(text) make.names(appearance(text))
  spellings <- list(c(appearance, appearance), c(appearance, syntactic), c(syntactic, appearance))
  places <- match(slices, given)
  for (spell in spellings) {
    lacking <- which(is.na(places))
    if (length(lacking) == 0) break
    free <- setdiff(seq_along(given), places)
    names <- spell[[2]](given[free])
    ambiguous <- names[duplicated(names)]
    places[lacking] <- free[match(spell[[1]](slices[lacking]), names, incomparables = ambiguous)]
  }
  places
}

# Each slice's place among the `count` entries of the argument `arg`. The mode, called `mode`, has
# `n` slices. Matching is by name if the entries have the names `given` and the slices the names
# `slices`, and otherwise by position. `absent` says what a slice without an entry gets:
# * "error";
# * "NA";
# * "position": its own position and a warning, unless the names that do match contradict that.
match_names <- function(given, count, slices, n, arg, mode, absent = "error") {
  if (is.null(given) || is.null(slices) || identical(unname(given), unname(slices))) {
    if (count != n) {
      abort(
        "{.arg {arg}} has {count} slice{?s} in mode {quote_text(mode)}, which has {n}.",
        "Give one for each, in the same order, with NA where nothing is known."
      )
    }
    return(seq_len(n))
  }
  places <- find_names(slices, given)
  if (anyNA(places) && absent != "NA") {
    problem <- "{.arg {arg}} lacks slices of mode {quote_text(mode)}:
                {format_some(quote_text(slices[is.na(places)]), 3)}. Its names are
                {format_some(quote_text(given), 3)}."
    if (absent == "error" || count != n || any(places != seq_len(n), na.rm = TRUE)) {
      abort(problem, "Add them, or correct the names. Without names, matching is by position.")
    }
    warn(problem, "It is matched by position. If its order is another, correct the names.")
    return(seq_len(n))
  }
  repeated <- !is.na(places) & (duplicated(places) | given[places] %in% given[duplicated(given)])
  if (any(repeated)) {
    abort(
      "{.arg {arg}} cannot be matched by name to the slices of mode {quote_text(mode)}, since some
       names occur more than once: {format_some(quote_text(unique(slices[repeated])), 3)}.",
      "Make the names distinct, or drop them to match by position."
    )
  }
  places
}

# `facts` is a vector, a data frame or a DataFrame that describes the slices. Returns a data frame
# of plain columns with one row per slice, in order, and without the column that named them. A
# vector becomes one column, named `mode`. The other arguments are those of match_names().
match_facts <- function(facts, slices, n, arg, mode) {
  load_methods(facts)
  if (inherits(facts, "DataFrame")) facts <- as.data.frame(facts, optional = TRUE)
  if (is.data.frame(facts)) {
    key <- sheet_key(facts, slices, arg)
    columns <- as.list(facts)[setdiff(seq_along(facts), if (length(facts) > 1) key$column)]
    places <- paste0(arg, "$", names(columns))
  } else {
    key <- list(names = names(as_plain(facts)))
    columns <- stats::setNames(list(facts), mode)
    places <- arg
  }
  columns <- Map(fact_values, columns, places)
  rows <- match_names(key$names, NROW(facts), slices, n, arg, mode)
  list2DF(lapply(columns, `[`, rows), n)
}

# Factors, dates and times keep their class.
fact_values <- function(x, arg) {
  x <- if (inherits(x, "POSIXlt")) as.POSIXct(x) else as_plain(x)
  is_known <- holds_numbers(x) || holds_text(x) || inherits(x, c("Date", "POSIXct"))
  if (length(x) != NROW(x) || !is_known) {
    abort(
      "{.arg {arg}} must be a factor or a vector of numbers, strings, logicals, dates or times, not
       {describe(x)}.",
      "Convert it with {.fn factor} or {.fn as.numeric}. Several variables go in a data frame."
    )
  }
  unname(if (is.array(x)) c(x) else x)
}

# The `names` of a sheet's rows, and the `column` that holds them if one does. A column that names
# only some of the slices counts too, so that its mistakes are reported. Row numbers, which taking a
# subset leaves behind, count last.
sheet_key <- function(sheet, slices, arg) {
  rows <- list(names = rownames(sheet))
  has_row_names <- is.character(attr(sheet, "row.names"))
  if (is.null(slices) || (has_row_names && !anyNA(find_names(slices, rows$names)))) {
    return(rows)
  }
  columns <- lapply(sheet, function(x) {
    if (is.atomic(x) && is.null(dim(x))) key_labels(flat_column(x, arg), paste0("`", arg, "`"))
  })
  places <- lapply(columns, function(x) find_names(slices, as.character(x)))
  whole <- which(!vapply(places, anyNA, NA))
  if (length(unique(places[whole])) > 1) {
    abort(
      "The columns {.var {names(whole)}} of {.arg {arg}} all name the slices, in different orders.",
      "Make the right one its row names."
    )
  }
  textual <- vapply(sheet, holds_text, NA)
  column <- c(whole, which(textual)[vapply(columns[textual], resembles_names, NA, slices)])[1]
  if (is.na(column)) {
    return(if (has_row_names || setequal(rows$names, slices)) rows)
  }
  # Numbers can equal the slices' names by chance.
  if (is.numeric(sheet[[column]]) && !identical(columns[[column]], slices)) {
    inform("{.arg {arg}} is matched to the slices by its column {.var {names(sheet)[column]}}.")
  }
  list(names = columns[[column]], column = column)
}

# Are half of the `slices` there once each, but for case, punctuation and the X of make.names()?
resembles_names <- function(text, slices) {
  fold <- function(x) gsub("^x(?=[0-9])|[\\p{P}\\s]", "", appearance(paste(x), TRUE), perl = TRUE)
  found <- text[fold(text) %in% fold(slices)]
  !anyDuplicated(found) && length(found) >= max(min(length(text), length(slices)) / 2, 1)
}

# The positions in `given` of the modes called `modes`. Those that it does not name take the places
# that are left, in order.
order_modes <- function(given, modes) {
  places <- replace(match(modes, given, incomparables = ""), duplicated(modes), NA)
  replace(places, is.na(places), setdiff(seq_along(modes), places))
}
