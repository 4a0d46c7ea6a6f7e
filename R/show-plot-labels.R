# The words that stand for a cluster in a plot.

# Factors with a title for each panel: `panel`, and in a table of panels also `top` and `side`.
panel_strips <- function(fit, layout) {
  titles <- function(text, key) {
    levels <- make.unique(text[!duplicated(key)], " ")
    factor(levels, levels)[match(key, unique(key))]
  }
  strips <- lapply(seq_along(layout$across), strip_labels, fit = fit, layout = layout)
  whole <- if (length(strips) == 0) "" else do.call(paste, c(strips, sep = "\n"))
  c(
    list(panel = titles(whole, layout$kept)),
    if (layout$crossed) {
      lapply(c(top = 1, side = 2), function(i) titles(strips[[i]], layout$panels[, i]))
    }
  )
}

# For each panel, its slices of the `i`th mode that makes panels.
strip_labels <- function(i, fit, layout) {
  mode <- layout$across[i]
  groups <- layout$groups[[mode]]
  cluster <- fit$clusters[[mode]][match(layout$panels[, i], groups)]
  room <- 72 %/% max(layout$columns, 2)
  name <- shorten(names(fit$clusters)[mode], max(room - 10, 10))
  start <- paste0(name, if (is_divided(fit, mode)) paste0(" #", cluster))
  groups[-layout$index[[mode]]] <- NA
  members <- function(...) members_text(fit, mode, layout$panels[, i], ..., groups = groups)
  if (layout$crossed || (length(layout$across) == 1 && layout$columns > 2)) {
    paste0(start, "\n", members(room, lines = 2))
  } else {
    lines <- if (length(layout$across) == 1) 2 else 1
    paste0(start, ": ", members(room - max(nchar(start)) - 2, lines))
  }
}

is_divided <- function(fit, mode) mode %in% fit$modes && max(fit$clusters[[mode]]) > 1

# Each of `clusters` in `lines` lines of `room` characters: its slices if they are few, else their
# ranges if the mode has an order, else all its slices, else their number.
members_text <- function(fit, mode, clusters, room, lines = 1, groups = fit$clusters[[mode]]) {
  room <- max(room, 10)
  ordered <- is_in_order(fit, mode)
  labels <- shorten(slice_labels(fit, mode), room)
  members <- split(seq_along(groups), groups)[as.character(clusters)]
  vapply(members, USE.NAMES = FALSE, FUN.VALUE = character(1), function(slices) {
    runs <- lapply(split(labels[slices], slices - seq_along(slices)), function(run) {
      if (ordered && length(run) > 2) paste(run[1], "to", run[length(run)]) else run
    })
    c(
      if (length(slices) <= 4) list_within(labels[slices], room, lines),
      list_within(unlist(runs), room, lines),
      count_of(length(slices), "slice")
    )[1]
  })
}

# `items` with commas, broken between items only. NULL if they do not fit.
list_within <- function(items, room, lines) {
  line <- items[cumsum(nchar(items) + 2) - 2 <= room]
  if (length(line) == length(items)) {
    return(toString(items))
  }
  rest <- if (lines > 1 && length(line) > 0) list_within(items[-seq_along(line)], room, lines - 1)
  if (!is.null(rest)) paste0(toString(line), ",\n", rest)
}
