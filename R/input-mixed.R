# A data frame of numbers, factors, strings, logicals and dates as a matrix of numbers.

# The matrix `x`, the `variable` and `level` behind each of its `columns`, and per variable the
# `codes` that made it. Those of a fit serve to code new rows, which may lack some variables.
code_frame <- function(frame, arg, codes = NULL) {
  if (!is.data.frame(frame)) {
    abort(
      "{.code transform = \"mixed\"} needs a data frame with a row per object, but {.arg {arg}} is
       {describe(frame)}.",
      "For numbers in different units, use {.arg scale}."
    )
  }
  check_shape(frame, arg)
  rows <- if (.row_names_info(frame) > 0) rownames(frame)
  labels <- readable_dimnames(list(rows, names(frame)), arg)
  names <- make.unique(paste(if (is.null(labels[[2]])) seq_along(frame) else labels[[2]]))
  frame <- lapply(frame, read_dates)
  if (is.null(codes)) {
    codes <- stats::setNames(Map(new_code, frame, names), names)
    codes <- codes[!leave_out(codes, arg)]
  }
  places <- find_names(names(codes), names)
  if (all(is.na(places))) refuse_unfitted(names(codes), arg)
  codes <- codes[!is.na(places)]
  coded <- Map(code_column, frame[places[!is.na(places)]], codes, names(codes), arg)
  levels <- lapply(codes, function(code) if (code$kind == "levels") code$levels else NA_character_)
  columns <- data.frame(
    variable = rep(names(codes), lengths(levels)), level = unlist(levels, use.names = FALSE)
  )
  x <- `dimnames<-`(do.call(cbind, unname(coded)), list(labels[[1]], NULL))
  list(x = x, columns = columns, codes = codes)
}

# read.csv() leaves dates as text, in which they would pass for identifiers.
read_dates <- function(column) {
  seen <- if (is.character(column)) setdiff(column, c("", NA))
  is_dated <- length(seen) > 0 && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", seen, useBytes = TRUE))
  if (is_dated && !anyNA(as.Date(seen, "%F"))) as.Date(column, "%F") else column
}

column_labels <- function(columns) {
  ifelse(is.na(columns$level), columns$variable, paste(columns$variable, "is", columns$level))
}

refuse_unfitted <- function(fitted, arg) {
  abort(
    "{.arg {arg}} has none of the variables that were fitted.",
    "Give it some of {format_some(quote_text(fitted))}."
  )
}

# The `kind` of a column: a "number" in some `unit`, the "ranks" of an ordered factor, "levels", or
# why it is of no use.
new_code <- function(column, name) {
  values <- column_values(column, name)
  seen <- values[!is.na(values)]
  distinct <- unique(seen)
  is_counter <- length(seen) > 2 && identical(seen, seq_along(seen) + 0)
  if (length(seen) == 0) {
    list(kind = "empty")
  } else if (is.ordered(values)) {
    list(kind = "ranks", levels = levels(values))
  } else if (is_counter || is_numbered(seen, name)) {
    list(kind = "an identifier")
  } else if (is.numeric(values) || reads_as_numbers(distinct, is.factor(values))) {
    list(kind = "number", unit = seconds_per_unit(column))
  } else if (length(distinct) > max(4, tuning$identifier_share * length(seen))) {
    list(kind = "an identifier")
  } else {
    order <- if (is.factor(distinct)) order(distinct) else natural_order(distinct)
    list(kind = "levels", levels = as.character(distinct[order]))
  }
}

# Are `values` distinct whole numbers, under a name such as "id", "case_id" or "caseID"?
is_numbered <- function(values, name) {
  grepl("^(?i:id|.*[._ ]id)$|[a-z]I[Dd]$", name, perl = TRUE) && !anyDuplicated(values) &&
    (is_whole(values) || (holds_text(values) && all(grepl("^[0-9]+$", values))))
}

# Dates and durations keep the unit that they had in the fit, however new rows give them.
seconds_per_unit <- function(column) {
  if (inherits(column, "difftime")) {
    as.double(as.difftime(1, units = units(column)), units = "secs")
  } else if (inherits(column, "Date")) {
    86400
  } else {
    1
  }
}

# Numbers, a factor or text, with times in seconds. Blanks and the words for a missing value are NA.
column_values <- function(values, name) {
  values <- flat_column(values, name)
  if (inherits(values, c("Date", "POSIXct", "difftime"))) {
    return(as.double(values) * seconds_per_unit(values))
  }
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

code_column <- function(column, code, name, arg) {
  values <- column_values(column, name)
  if (code$kind == "number") {
    what <- paste0("The column `", name, "`")
    if (!is.numeric(values)) {
      values <- read_numerals(as.character(values), what, function(i) paste("row", i))
    }
    if (any(is.infinite(values))) {
      abort(
        "In {.arg {arg}}, {.var {name}} is infinite in row {which.max(is.infinite(values))}.",
        "Set infinite values to NA to treat them as missing."
      )
    }
    is_time <- inherits(column, c("Date", "POSIXt", "difftime"))
    return(cbind(if (is_time) values / code$unit else values))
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
  1 * if (code$kind == "ranks") cbind(places) else outer(places, seq_along(code$levels), "==")
}
