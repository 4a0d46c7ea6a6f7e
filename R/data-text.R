# Labels and cells as text: their encoding, and the spellings that look the same.

# `what` starts the warning's sentence, and is plain text.
as_utf8 <- function(x, what) {
  latin1 <- Encoding(x) == "latin1"
  x[latin1] <- enc2utf8(x[latin1])
  native <- which(Encoding(x) == "unknown")
  converted <- iconv(x[native], "", "UTF-8")
  x[native[!is.na(converted)]] <- converted[!is.na(converted)]
  invalid <- !validUTF8(x)
  x <- iconv(x, "UTF-8", "UTF-8", sub = "byte")
  if (any(invalid)) {
    warn(
      "{what} has text in an undeclared encoding, kept with its bytes spelled out:
       {quote_text(x[invalid][1])}.",
      "Give the encoding when reading the file, as in {.code fileEncoding = \"latin1\"}."
    )
  }
  x
}

# Dimnames that can be printed and drawn. Those that already can are left as they are.
readable_dimnames <- function(labels, arg) {
  readable <- function(text) {
    if (is.null(text) || all(validEnc(text) & Encoding(text) != "bytes")) {
      return(text)
    }
    as_utf8(text, paste0("A name in `", arg, "`"))
  }
  if (!is.null(labels)) stats::setNames(lapply(labels, readable), readable(names(labels)))
}

trim_spaces <- function(x) trimws(x, whitespace = "[\\h\\v]")

column_phrase <- function(name) paste0("The column `", name, "`")

# Gives texts that look the same one spelling: of those that occur, the shortest in bytes.
unify_spellings <- function(text, what) {
  foreign <- which(nchar(text, "bytes") > nchar(text, "chars"))
  if (length(foreign) == 0) {
    return(text)
  }
  look <- replace(text, foreign, appearance(text[foreign], what))
  preferred <- order(nchar(text, "bytes"), text, method = "radix")
  text[preferred][match(look, look[preferred])]
}

# Without invisible marks, with plain spaces, and with accents joined to their letters.
appearance <- function(text, what) {
  text <- gsub("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text, perl = TRUE)
  text <- gsub("\\p{Zs}", " ", text, perl = TRUE)
  if (requireNamespace("utf8", quietly = TRUE)) {
    return(utf8::utf8_normalize(text))
  }
  loose <- grep("[\u0300-\u036f\u1161-\u11c2\u3099\u309a]", text, perl = TRUE, value = TRUE)
  if (length(loose) > 0) {
    warn(
      "{what} has accents stored apart from their letters, as in {quote_text(loose[1])}. Another
       spelling of such a key would become another slice.",
      "To have them merged, run {.code install.packages(\"utf8\")}."
    )
  }
  text
}
