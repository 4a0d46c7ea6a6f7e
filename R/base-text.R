# Labels and cells as text: their encoding, and the spellings that look the same.

# `what` starts the warning's sentence, and is plain text. Without it there is no warning.
as_utf8 <- function(x, what = NULL) {
  invalid <- which(!utf8::utf8_valid(x))
  x[invalid] <- iconv(x[invalid], "UTF-8", "UTF-8", sub = "byte")
  if (length(invalid) > 0 && !is.null(what)) {
    warn(
      "{what} has text in an undeclared encoding, spelled out as {quote_text(x[invalid[1]])}.",
      "Give the encoding when reading the file, as in {.code fileEncoding = \"latin1\"}."
    )
  }
  utf8::as_utf8(x)
}

# Dimnames that can be printed and drawn. Those that already can are left as they are.
readable_dimnames <- function(labels, arg) {
  is_fine <- function(text) is.null(text) || all(validEnc(text) & Encoding(text) != "bytes")
  readable <- function(text) if (is_fine(text)) text else as_utf8(text, paste0("`", arg, "`"))
  if (!is.null(labels)) stats::setNames(lapply(labels, readable), readable(names(labels)))
}

trim_spaces <- function(x) trimws(x, whitespace = "[\\h\\v]")

# Gives texts that look the same one spelling: of those that occur, the shortest in bytes.
unify_spellings <- function(text) {
  look <- appearance(text)
  preferred <- order(nchar(text, "bytes"), text, method = "radix")
  text[preferred][match(look, look[preferred])]
}

# Without invisible marks, with plain spaces, and with accents joined to their letters.
appearance <- function(text, fold_case = FALSE) {
  text <- gsub(invisible_marks, "", as_utf8(text), perl = TRUE)
  gsub("\\p{Zs}", " ", utf8::utf8_normalize(text, map_case = fold_case), perl = TRUE)
}

# Soft hyphens, marks of direction and the like. Unicode's list of ignorable characters is longer:
# it has the tags that tell flags apart, and the joiners that make one emoji of several or shape
# Persian words. A joiner does nothing only at the start or after ASCII.
invisible_marks <- paste0(
  "[\u00ad\u034f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufe0e\ufe0f\ufeff]|",
  "(?<![^ -~])[\u200c\u200d]"
)
