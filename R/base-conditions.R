# Errors, warnings and hints. Each argument is a line of cli markup, filled in the caller's frame.

format_lines <- function(lines, frame) {
  lines <- gsub("\\s*\n\\s*", " ", lines)
  lines <- vapply(lines, cli::format_inline, character(1), .envir = frame)
  paste(lines, collapse = "\n")
}

abort <- function(..., frame = parent.frame()) {
  stop(errorCondition(format_lines(c(...), frame), class = "coco_error"))
}

warn <- function(..., frame = parent.frame()) {
  warning(warningCondition(format_lines(c(...), frame), class = "coco_warning"))
}

inform <- function(..., frame = parent.frame()) {
  hint <- simpleMessage(paste0(format_lines(c(...), frame), "\n"))
  message(structure(hint, class = c("coco_message", class(hint))))
}

# A short account of what the user passed, for an error message.
describe <- function(x) {
  if (is.null(x) || (is.atomic(x) && !is.object(x) && is.null(dim(x)) && length(x) <= 6)) {
    return(strtrim(deparse1(unname(x), control = NULL), 60))
  }
  size <- if (is.null(dim(x))) paste("length", length(x)) else paste("shape", format_shape(dim(x)))
  paste0("an object of class ", class(x)[1], " and ", size)
}

format_shape <- function(shape) paste(shape, collapse = " x ")

# The `value` of `code` or the message of its `error`, and the messages of its `warnings`.
attempt <- function(code) {
  warnings <- character()
  outcome <- withCallingHandlers(
    tryCatch(list(value = code), error = function(e) list(error = conditionMessage(e))),
    warning = function(w) {
      warnings <<- c(warnings, conditionMessage(w))
      tryInvokeRestart("muffleWarning")
    }
  )
  c(outcome, list(warnings = warnings))
}
