# Warnings about keys that are dates, but were not read as the dates that they mean.

# Text such as "31/01/2024" is not sorted by the calendar, and may be day-first or month-first.
warn_text_dates <- function(slices, name) {
  pattern <- r"{^\d\d?([-./])\d\d?\1(\d{4}|(?<=/)\d\d)( \d\d?(:\d\d){1,2})?$}"
  if (length(slices) < 2 || !all(grepl(pattern, slices, perl = TRUE))) {
    return(invisible())
  }
  parts <- regmatches(slices[1], regexec(pattern, slices[1], perl = TRUE))[[1]]
  year <- if (nchar(parts[3]) == 4) "%Y" else "%y"
  clock <- c("", " %H:%M", " %H:%M:%S")[nchar(gsub("[^:]", "", parts[4])) + 1]
  formats <- paste0(paste(c("%d", "%m"), c("%m", "%d"), year, sep = parts[2]), clock)
  readings <- lapply(formats, function(format) as.POSIXct(slices, "UTC", format = format))
  valid <- !vapply(readings, anyNA, NA)
  if (any(vapply(readings[valid], is.unsorted, NA))) {
    convert <- if (nzchar(clock)) "as.POSIXct" else "as.Date"
    calls <- paste0("`", convert, "(data[[", quote_text(name), "]], format = \"", formats, "\")`")
    ways <- paste(calls, "if the", c("day", "month"), "comes first")[valid]
    warn(
      "The column {.var {name}} holds dates as text, such as {quote_text(slices[1])}, so its slices
       may not follow the calendar.",
      "Convert it with {paste(ways, collapse = ', or ')}."
    )
  }
}

# Without a format, as.Date("31/01/2024") is 20 January of the year 31.
warn_misread_dates <- function(dates, name) {
  if (length(dates) > 0 && all((as.POSIXlt(range(dates))$year + 1900) %in% 1:31)) {
    warn(
      "The dates in {.var {name}} all lie in the years 1 to 31, as when text with the year last is
       converted without a format.",
      "Convert the text again, as in {.code as.Date(text, format = \"%d/%m/%Y\")}."
    )
  }
}
