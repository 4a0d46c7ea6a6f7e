# The value column of a long table as doubles. Text is converted only if it has one reading.

read_values <- function(x, name) {
  if (holds_numbers(x) || inherits(x, "difftime")) {
    return(as.double(x))
  }
  if (!is.character(x) && !is.factor(x)) {
    abort(
      "The {.arg value} column {.var {name}} must hold numbers, not {type_name(x)} values.",
      "Pick another column, or convert it with {.fn as.double}."
    )
  }
  original <- as_utf8(as.character(x), name)
  text <- sub("^\u2212", "-", trim_spaces(original))
  text[toupper(text) %in% c("", "NA", "NAN", "N/A", "#N/A", "NULL")] <- NA
  text <- drop_thousands_commas(text)
  unread <- which(!is.na(text) & !is_numeral(text))
  if (length(unread) > 0) {
    abort(
      "The {.arg value} column {.var {name}} has text that is not a plain number in
       {length(unread)} row{?s}; row {unread[1]} has {quote_text(original[unread[1]])}.",
      unread_cause(text[unread[1]], name)
    )
  }
  as.double(text)
}

is_numeral <- function(text) {
  grepl("^[-+]?(([0-9]+[.]?[0-9]*|[.][0-9]+)(e[-+]?[0-9]+)?|inf)$", text, ignore.case = TRUE)
}

# "1,234" alone has two readings. Beside "1,234.5" or "1,234,567" it has one.
drop_thousands_commas <- function(text) {
  commas <- grep(",", text, fixed = TRUE, value = TRUE)
  grouped <- all(grepl("^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]*)?$", commas))
  if (grouped && any(grepl(",.*[,.]", commas))) gsub(",", "", text, fixed = TRUE) else text
}

unread_cause <- function(text, name) {
  if (text == name) {
    "That row repeats the header. Drop it."
  } else if (grepl("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$", text)) {
    "That is either a decimal comma or a thousands separator. Read the file with
     {.code dec = \",\"}, or remove the commas."
  } else if (grepl("^[-+]?[0-9.]*,[0-9]+([eE][-+]?[0-9]+)?$", text)) {
    "That looks like a decimal comma. Read the file with {.code dec = \",\"} or {.fn read.csv2}."
  } else if (grepl("[0-9]", text)) {
    "Remove units, percent and currency signs, and separators between digits."
  } else {
    "If it marks a missing value, list it in {.arg na.strings} when reading the file."
  }
}
