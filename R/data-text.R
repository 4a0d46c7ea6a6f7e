# Labels and cells as text: their encoding, and the spellings that look the same.

# `what` starts the warning's sentence, and is plain text.
as_utf8 <- function(x, what) {
  text <- iconv(enc2utf8(x), "UTF-8", "UTF-8", sub = "byte")
  spelled <- which(nchar(text, "bytes") > nchar(x, "bytes") & Encoding(x) != "latin1")
  if (length(spelled) > 0) {
    warn(
      "{what} has text in an undeclared encoding, kept with its bytes spelled out:
       {quote_text(text[spelled[1]])}.",
      "Give the encoding when reading the file, as in {.code fileEncoding = \"latin1\"}."
    )
  }
  text
}

# Dimnames that can be printed and drawn.
readable_dimnames <- function(labels, arg) {
  readable <- function(text) if (length(text) > 0) as_utf8(text, paste0("A name in `", arg, "`"))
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
  text <- utf8::utf8_normalize(enc2utf8(text), map_case = fold_case, remove_ignorable = TRUE)
  gsub("\\p{Zs}", " ", text, perl = TRUE)
}
