# A key column as a factor whose levels are the slices, in their natural order. Blanks become NA.

read_key <- function(x, name) {
  distinct <- unique(x[!is.na(x)])
  if (!is.character(x)) distinct <- sort(distinct)
  labels <- key_labels(distinct, paste0("The column `", name, "`"))
  slices <- unique(labels[!is.na(labels) & nzchar(trim_spaces(labels))])
  if (is.character(x)) {
    slices <- slices[natural_order(slices)]
    warn_text_dates(slices, name)
  }
  if (inherits(x, c("Date", "POSIXct"))) warn_misread_dates(distinct, name)
  warn_near_duplicates(slices, name)
  codes <- match(labels, slices)[match(unclass(x), unclass(distinct))]
  structure(codes, levels = slices, class = "factor")
}

# Keys with one label share a slice, so 0.1 + 0.2 meets 0.3 and Latin-1 text meets its UTF-8.
key_labels <- function(distinct, what) {
  if (inherits(distinct, "POSIXct")) {
    labels <- format(distinct)
    # format() cuts the seconds short, where they should be rounded.
    return(if (anyDuplicated(labels)) format(distinct + 5e-7, "%F %H:%M:%OS6 %z") else labels)
  }
  labels <- as.character(distinct)
  if (is.numeric(distinct) && !is.object(distinct)) {
    whole <- which(distinct == round(distinct) & abs(distinct) <= 2^53)
    labels[whole] <- sprintf("%.0f", distinct[whole] + 0)
  }
  unify_spellings(as_utf8(labels, what))
}

natural_order <- function(labels) {
  text <- trim_spaces(appearance(labels, fold_case = TRUE))
  month <- (match(text, tolower(c(month.abb, month.name))) - 1) %% 12
  # With every run of digits at one width, sorting as text compares them as numbers.
  padded <- gsub("([0-9]+)", paste0(strrep("0", 20), "\\1"), text, perl = TRUE)
  padded <- gsub("0*([0-9]{20,})", "\\1", padded, perl = TRUE)
  rank <- if (all(is_numeral(text))) as.double(text) else if (anyNA(month)) padded else month
  order(rank, labels, method = "radix")
}

warn_near_duplicates <- function(slices, name) {
  folded <- trimws(gsub("\\s+", " ", appearance(slices, fold_case = TRUE), perl = TRUE))
  first <- anyDuplicated(folded)
  if (first > 0) {
    fold <- r"{tolower(trimws(gsub("[\\h\\v]+", " ", key, perl = TRUE)))}"
    warn(
      "Some keys in {.var {name}} differ only in letter case, or in repeated or outer spaces, such
       as {format_some(quote_text(slices[folded == folded[first]]))}.",
      "They are kept as separate slices. To merge them, use {.code {fold}}."
    )
  }
}
