# The cells of any table or array as doubles. Text is converted only if it has one reading.

# The bits of an integer64 sit in a double, and would be read as a quite different number.
holds_numbers <- function(x) (is.numeric(x) || is.logical(x)) && !inherits(x, "integer64")

holds_quantities <- function(x) holds_numbers(x) || inherits(x, c("difftime", "integer64"))

holds_text <- function(x) is.character(x) || is.factor(x)

type_name <- function(x) {
  if (is.character(x)) "text" else if (is.object(x)) class(x)[1] else typeof(x)
}

# A class may declare some of its values missing, as SPSS files do with codes such as 99.
plain_values <- function(x, convert = as.double) {
  if (!is.object(x)) {
    return(convert(x))
  }
  load_methods(x)
  replace(convert(x), as.vector(is.na(x)), NA)
}

# The value column of a long table.
read_values <- function(x, name) {
  if (holds_quantities(x)) {
    return(plain_values(x))
  }
  if (!holds_text(x)) {
    abort(
      "The {.arg value} column {.var {name}} must hold numbers, not {type_name(x)} values.",
      "Pick another column, or convert it with {.fn as.double}."
    )
  }
  what <- paste0("The `value` column `", name, "`")
  read_numerals(cell_text(x, what), what, function(i) paste("row", i), name)
}

# Trimmed text, with NA for the words that mean a missing value.
cell_text <- function(x, what) {
  text <- sub("^\u2212", "-", trim_spaces(as_utf8(plain_values(x, as.character), what)))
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
    "That row repeats the header. Drop it."
  } else if (grepl("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$", text)) {
    "That is either a decimal comma or a thousands separator. Read the file with
     {.code dec = \",\"}, or remove the commas."
  } else if (grepl("^[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$", text)) {
    "That looks like a decimal comma. Read the file with {.code dec = \",\"}, as {.fn read.csv2}
     does."
  } else if (grepl("^[-+]?[0-9.]+,[0-9]+$", text)) {
    "That looks like a decimal comma, with points between the thousands. Remove the points, and
     then change the comma to a point."
  } else if (grepl("^[<>]", text)) {
    "That is a bound and not a value. Replace it with a number, or with NA."
  } else if (grepl("^[(].*[0-9].*[)]$|[0-9]-$", text)) {
    "If that is a negative number, write it with a leading minus."
  } else if (grepl("^\\p{Nd}", text, perl = TRUE) && !grepl("[0-9]", text)) {
    "Write it with the digits 0 to 9."
  } else if (grepl("^[^#]*[0-9]", text)) {
    "Remove units, percent and currency signs, and separators between digits."
  } else {
    "If it marks a missing value, list it in {.arg na.strings} when reading the file."
  }
}
