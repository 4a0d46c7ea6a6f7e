# A data frame of numbers, factors, strings, logicals and dates as a matrix of numbers.

# The matrix `x`, the `variable` and `level` behind each of its `columns`, and per variable the
# `codes` that made it. Those of a fit serve to code new rows.
code_frame <- function(frame, arg, codes = NULL) {
  load_methods(frame)
  if (inherits(frame, "DataFrame")) frame <- as.data.frame(frame, optional = TRUE)
  if (!is.data.frame(frame)) {
    abort(
      "{.code transform = \"mixed\"} needs a data frame with a row per object, but {.arg {arg}} is
       {describe(frame)}.",
      "For numbers in different units, use {.arg scale}."
    )
  }
  check_shape(frame, arg)
  labels <- readable_dimnames(list(if (.row_names_info(frame) > 0) rownames(frame), names(frame)), arg)
  columns <- stats::setNames(as.list(frame), make.unique(labels[[2]]))
  if (is.null(codes)) {
    codes <- Map(new_code, columns, names(columns))
    codes <- codes[!leave_out(codes, arg)]
  } else {
    columns <- columns[match_names(names(columns), length(columns), names(codes), length(codes), arg, "columns")]
    names(columns) <- names(codes)
  }
  coded <- Map(code_column, columns[names(codes)], codes, names(codes), arg)
  variable <- rep(names(codes), vapply(coded, ncol, 1L))
  level <- unlist(lapply(codes, function(code) if (code$kind == "levels") code$levels else NA_character_), use.names = FALSE)
  x <- do.call(cbind, unname(coded))
  dimnames(x) <- list(labels[[1]], ifelse(is.na(level), variable, paste(variable, "is", level)))
  list(x = x, columns = data.frame(variable, level), codes = codes)
}

# The `kind` of a column: a "number", the "ranks" of an ordered factor, "levels", or why it is of no
# use.
new_code <- function(values, name) {
  values <- column_values(values, name)
  seen <- values[!is.na(values)]
  distinct <- unique(seen)
  is_counter <- is_whole(seen) && length(seen) > 2 && !anyDuplicated(seen) &&
    (grepl("^(?i:id|.*[._ ]id)$|[a-z]I[Dd]$", name, perl = TRUE) || identical(seen, seq_along(seen) + 0))
  if (length(seen) == 0) {
    list(kind = "empty")
  } else if (is.ordered(values)) {
    list(kind = "ranks", levels = levels(values))
  } else if (is_counter) {
    list(kind = "an identifier")
  } else if (is.numeric(values) || reads_as_numbers(distinct, is.factor(values))) {
    list(kind = "number")
  } else if (length(distinct) > 4 && length(distinct) > tuning$identifier_share * length(seen)) {
    list(kind = "an identifier")
  } else {
    list(kind = "levels", levels = paste(if (is.factor(seen)) sort(distinct) else distinct[natural_order(distinct)]))
  }
}

# Numbers, a factor or text. Blanks and the words for a missing value are NA.
column_values <- function(values, name) {
  values <- flat_column(values, name)
  if (inherits(values, c("Date", "POSIXct"))) values <- as.double(as.POSIXct(values))
  if (inherits(values, "difftime")) units(values) <- "secs"
  values <- as_plain(values)
  if (is.numeric(values)) {
    return(as.double(values))
  }
  clean <- function(text) unify_spellings(cell_text(text, paste0("The column `", name, "`")))
  if (is.factor(values)) `levels<-`(values, clean(levels(values))) else clean(values)
}

# Text that is nearly all numbers is meant as numbers. A factor is so only if it has many values.
reads_as_numbers <- function(distinct, is_factor) {
  numerals <- is_numeral(gsub(",", "", distinct, fixed = TRUE))
  (length(distinct) > 20 && mean(numerals) > 0.8) || (!is_factor && all(numerals))
}

leave_out <- function(codes, arg) {
  kinds <- vapply(codes, `[[`, "", "kind")
  useless <- !kinds %in% c("number", "ranks", "levels")
  seen <- format_some(paste0("`", names(codes), "` (", kinds, ")")[useless], 8)
  if (all(useless)) {
    abort("{.arg {arg}} has no column to cluster by: {seen}.", "Add measurements or categories.")
  }
  if (any(useless)) inform("Left out of {.arg {arg}}: {seen}.")
  useless
}

code_column <- function(values, code, name, arg) {
  values <- column_values(values, name)
  if (code$kind == "number") {
    what <- paste0("The column `", name, "`")
    if (!is.numeric(values)) values <- read_numerals(as.character(values), what, function(i) paste("row", i))
    return(cbind(values))
  }
  places <- match(as.character(values), code$levels)
  unseen <- unique(values[is.na(places) & !is.na(values)])
  if (length(unseen) > 0) {
    abort(
      "In {.arg {arg}}, {.var {name}} has levels that the fit has not seen:
       {format_some(quote_text(paste(unseen)))}.",
      "Use one of {format_some(quote_text(code$levels), 8)}, or NA to go by the other columns."
    )
  }
  if (code$kind == "ranks") cbind(as.double(places)) else 1 * outer(places, seq_along(code$levels), "==")
}
