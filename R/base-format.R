# Pieces of text shared by messages and printed output.

format_count <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)

# The first few of `x`, and how many were left out.
format_some <- function(x, most = 5) {
  rest <- length(x) - most
  paste0(toString(utils::head(x, most)), if (rest > 0) paste(" and", format_count(rest), "more"))
}

quote_text <- function(x) encodeString(x, quote = "\"")

# As many of `x` as fit in `room` characters.
format_within <- function(x, room) {
  x <- shorten(x, max(room - 15, 8))
  ends <- cumsum(nchar(x, "width") + 2) - 2
  if (ends[length(x)] > room) room <- room - nchar(format_count(length(x))) - nchar(" and  more")
  format_some(x, max(sum(ends <= room), 1))
}

# Cuts out the middle, because long labels often differ only at one end.
shorten <- function(x, width) {
  x <- gsub("[[:cntrl:]]", " ", paste(x))
  long <- nchar(x) > width
  half <- (width - 3) / 2
  x[long] <- paste0(
    substr(x[long], 1, ceiling(half)), "...", substring(x[long], nchar(x[long]) - floor(half) + 1)
  )
  x
}

count_of <- function(n, noun) paste0(format_count(n), " ", noun, ifelse(n == 1, "", "s"))

# One decimal, except that a small share is not passed off as none.
format_percent <- function(share) {
  ifelse(share > 0 & share < 5e-4, "<0.1%", sprintf("%.1f%%", 100 * share))
}
