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

# Labels of at most `width` characters, which differ wherever the texts do. Those that would look
# alike show the part in which they differ, and failing that are numbered.
shorten <- function(x, width) {
  x <- paste(x)
  texts <- unique(x)
  plain <- gsub("[[:cntrl:]]", " ", texts)
  short <- cut_middle(plain, width)
  alike <- which(short %in% short[duplicated(short)] & nchar(plain) > width)
  for (group in split(alike, short[alike])) short[group] <- show_difference(plain[group], width)
  clash <- short %in% short[duplicated(short)]
  if (any(clash)) {
    tag <- paste0(" ~", which(clash))
    short[clash] <- paste0(cut_middle(short[clash], width - max(nchar(tag))), tag)
  }
  short[match(x, texts)]
}

# Long labels often differ only at one end.
cut_middle <- function(x, width) {
  long <- nchar(x) > width
  half <- max(width - 3, 2) / 2
  x[long] <- paste0(
    substr(x[long], 1, ceiling(half)), "...", substring(x[long], nchar(x[long]) - floor(half) + 1)
  )
  x
}

# Without the start and the end that all of `x` share, but for a few characters of context.
show_difference <- function(x, width) {
  shared <- function(part) {
    sizes <- seq_len(min(nchar(x)))
    Position(function(n) length(unique(part(n))) > 1, sizes, nomatch = length(sizes) + 1) - 1
  }
  start <- shared(function(n) substr(x, n, n))
  end <- shared(function(n) substr(x, nchar(x) - n + 1, nchar(x) - n + 1))
  spare <- max(width - 6 - (max(nchar(x)) - start - end), 0)
  from <- start + 1 - ceiling(2 * spare / 3)
  paste0("...", cut_middle(substring(x, from, nchar(x) - end + spare %/% 3), width - 6), "...")
}

count_of <- function(n, noun) paste0(format_count(n), " ", noun, ifelse(n == 1, "", "s"))

# One decimal, except that a small share is not passed off as none.
format_percent <- function(share) {
  ifelse(share > 0 & share < 5e-4, "<0.1%", sprintf("%.1f%%", 100 * share))
}

# Some `slices` of a mode of `x`, by name or else by position.
name_slices <- function(x, mode, slices) {
  names <- dimnames(x)[[mode]]
  format_some(if (is.null(names)) slices else quote_text(names[slices]))
}

# Narrower than this, the overview would outgrow a screen.
line_width <- function() max(getOption("width"), 72)

and_list <- function(words) {
  if (length(words) > 4) words <- c(words[1:3], count_of(length(words) - 3, "more mode"))
  last <- length(words)
  paste(c(if (last > 1) toString(words[-last]), words[last]), collapse = " and ")
}
