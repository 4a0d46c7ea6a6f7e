# The cells of any table or array as doubles. Text is converted only if it has one reading.

holds_numbers <- function(x) is.numeric(x) || is.logical(x)

holds_text <- function(x) is.character(x) || is.factor(x)

type_name <- function(x) if (is.character(x)) "text" else c(oldClass(x), typeof(x))[1]

# The column of a long table that the argument `arg` picks.
read_values <- function(x, name, arg = "value") {
  x <- as_plain(x)
  if (holds_numbers(x)) {
    return(as.double(x))
  }
  if (!holds_text(x)) {
    abort(
      "The {.arg {arg}} column {.var {name}} must hold numbers, not {type_name(x)} values.",
      "Pick another column, or convert it with {.fn as.double}."
    )
  }
  what <- paste0("The `", arg, "` column `", name, "`")
  read_numerals(cell_text(x, what), what, function(i) paste("row", i), name)
}

# Each row's precision, which is 0 if it has no value.
read_precision <- function(x, name, values) {
  precision <- read_values(x, name, "precision")
  wrong <- which(ifelse(is.na(precision), !is.na(values), precision < 0 | precision == Inf))
  if (length(wrong) > 0) {
    abort(
      "The {.arg precision} column {.var {name}} must be finite and 0 or more, but is
       {format_some(unique(precision[wrong]))} in {cli::qty(length(wrong))}row{?s}
       {format_some(wrong)}.",
      "Give the value's evidence, such as its number of trials, or 0 to leave the row out."
    )
  }
  replace(precision, is.na(values), 0)
}

# Trimmed text, with NA for the words that mean a missing value.
cell_text <- function(x, what) {
  text <- sub("^\u2212", "-", trim_spaces(as_utf8(as.character(x), what)))
  replace(text, toupper(text) %in% c("", "NA", "NAN", "N/A", "#N/A", "NULL"), NA)
}

# `place(i)` says where the `i`th text stands, and `header` holds the names of the columns.
read_numerals <- function(text, what, place, header = NULL) {
  plain <- drop_thousands_commas(text)
  unread <- which(!is.na(plain) & !is_numeral(plain))
  if (length(unread) > 0) {
    abort(
      "{what} has text that is not a plain number in {length(unread)} cell{?s};
       {place(unread[1])} has {quote_text(text[unread[1]])}.",
      unread_cause(text[unread[1]], header)
    )
  }
  as.double(plain)
}

is_numeral <- function(text) {
  pattern <- "^[-+]?(([0-9]+[.]?[0-9]*|[.][0-9]+)(e[-+]?[0-9]+)?|inf)$"
  grepl(pattern, text, ignore.case = TRUE, perl = TRUE)
}

# "1,234" alone has two readings. Beside "1,234.5" or "1,234,567" it has one.
drop_thousands_commas <- function(text) {
  commas <- grep(",", text, fixed = TRUE, value = TRUE)
  grouped <- all(grepl("^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]*)?$", commas))
  if (grouped && any(grepl(",.*[,.]", commas))) gsub(",", "", text, fixed = TRUE) else text
}

unread_cause <- function(text, header) {
  if (any(c(text, make.names(text)) %in% header)) {
    return("That row repeats the header. Drop it.")
  }
  unread_causes[[Position(function(form) grepl(form, text, perl = TRUE), names(unread_causes))]]
}

# The first pattern that matches gives the advice.
unread_causes <- c(
  "^[-+]?[1-9][0-9]{0,2},[0-9]{3}$" = "That is either a decimal comma or a thousands separator. Read
    the file with {.code dec = \",\"}, or remove the commas.",
  "^[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$" = "That looks like a decimal comma. Read the file with
    {.code dec = \",\"}, as {.fn read.csv2} does.",
  "^[-+]?[0-9.]+,[0-9]+$" = "That looks like a decimal comma, with points between the thousands.
    Remove the points, and then change the comma to a point.",
  "^[<>]" = "That is a bound and not a value. Replace it with a number, or with NA.",
  "^[(].*[0-9].*[)]$|[0-9]-$" = "If that is a negative number, write it with a leading minus.",
  "^(?!.*[0-9])\\p{Nd}" = "Write it with the digits 0 to 9.",
  "^[^#]*[0-9]" = "Remove units, percent and currency signs, and separators between digits.",
  "^" = "If it marks a missing value, list it in {.arg na.strings} when reading the file."
)
