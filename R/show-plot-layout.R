# Which modes of an array go where in a grid of tiles: rows, columns, panels, or a fixed slice.

# More panels than this are too small to read.
most_panels <- 12

# The tests have little power in a mode of up to this many slices.
short_mode <- 6

# * `index`: per mode, the slices that take part.
# * `picked`: the modes that `at` names. `fixed`: those that it holds at one slice.
# * `shown`: the two modes within a panel. Unless `modes` names them, the `preferred` ones come
#   first, and then the picked ones.
# * `across`: the modes that make panels. `groups`: per mode, labels for the slices that share one.
# * The fields of arrange_panels(), and `strips`, the panels' titles as facet variables.
# A plot `of_blocks` draws whole co-clusters, so picked slices bring the rest of their clusters.
grid_layout <- function(fit, modes, at, preferred = NULL, of_blocks = FALSE, background = TRUE) {
  index <- lapply(match_part(if (is.list(at)) lapply(at, unique) else at, fit), sort)
  picked <- which(names(fit$clusters) %in% names(at))
  fixed <- picked[lengths(at)[names(fit$clusters)[picked]] == 1 & lengths(index)[picked] == 1]
  for (mode in setdiff(which(!is.na(fit$background) & !check_flag(background)), fixed)) {
    index[[mode]] <- setdiff(index[[mode]], which(fit$clusters[[mode]] == fit$background[[mode]]))
    if (length(index[[mode]]) == 0) {
      abort("{.arg at} picks only slices of the background.", "Use {.code background = TRUE}.")
    }
  }
  shown <- match_shown(modes, fit, fixed, preferred, picked)
  across <- setdiff(seq_along(index), c(shown, fixed))
  groups <- lapply(unname(fit$clusters), unname)
  if (of_blocks) {
    for (mode in setdiff(picked, fixed)) {
      index[[mode]] <- which(groups[[mode]] %in% groups[[mode]][index[[mode]]])
    }
  } else {
    whole <- whole_modes(fit, across, index)
    groups[whole] <- lapply(groups[whole], seq_along)
  }
  layout <- c(
    list(index = index, picked = picked, fixed = fixed, shown = shown, groups = groups),
    arrange_panels(Map(`[`, groups, index), across, lengths(index)[shown])
  )
  c(layout, list(strips = panel_strips(fit, layout)))
}

# The modes among `across` that get a panel per slice, as far as there is room. A mode with one
# cluster, or a short one that the tests could not judge, may hold differences that an average
# would hide.
whole_modes <- function(fit, across, index) {
  counts <- mapply(function(labels, kept) length(unique(labels[kept])), fit$clusters, index)
  is_one <- cluster_counts(fit$clusters) == 1
  is_doubtful <- fit$structure %in% "undecided" & dim(fit$x) <= short_mode
  is_doubtful[which(!is.na(fit$stages$request$k))] <- FALSE
  whole <- integer()
  for (mode in intersect(order(!is_one, lengths(index)), which(is_one | is_doubtful))) {
    wider <- replace(counts, mode, length(index[[mode]]))
    if (mode %in% across && prod(wider[across]) <= most_panels) {
      counts <- wider
      whole <- c(whole, mode)
    }
  }
  whole
}

# `groups` are those of the slices that take part, and `shape` is that of one panel.
# * `across`: the same modes, from the most groups to the fewest.
# * `panels`: a matrix of their groups, with a row for each panel that is `kept` of the `total`.
# * `columns`: how many panels stand side by side.
# * `crossed`: do two modes make a full table of panels, one along each side?
# * `wrapped`: do the panels instead run on over several rows?
arrange_panels <- function(groups, across, shape) {
  present <- lapply(groups, function(labels) sort(unique(labels)))
  across <- across[order(-lengths(present)[across])]
  counts <- lengths(present)[across]
  sizes <- Reduce(outer, lapply(across, function(d) tabulate(groups[[d]])[present[[d]]]), 1)
  kept <- sort(utils::head(order(-sizes), most_panels))
  crossed <- length(across) == 2 && length(sizes) <= most_panels && counts[1] <= 6
  columns <- if (crossed) counts[1] else panel_columns(length(kept), shape)
  panels <- if (length(across) > 0) arrayInd(kept, counts)
  for (i in seq_along(across)) panels[, i] <- present[[across[i]]][panels[, i]]
  list(
    across = across, panels = panels, kept = kept, total = length(sizes), columns = columns,
    crossed = crossed, wrapped = !crossed && columns < length(kept)
  )
}

# What the caption says of each mode's background.
background_notes <- function(fit, layout) {
  vapply(setdiff(which(!is.na(fit$background)), layout$fixed), function(mode) {
    cluster <- fit$background[[mode]]
    is_drawn <- cluster %in% fit$clusters[[mode]][layout$index[[mode]]]
    sprintf(
      "#%d of %s is the background%s.", cluster, name_modes(fit, mode),
      if (is_drawn) "" else ", and is left out"
    )
  }, "")
}

# The layout of one panel with all the slices of `mode`, against rows that are no mode of the fit.
single_panel <- function(fit, mode) {
  layout <- list(
    index = lapply(dim(fit$x), seq_len), shown = mode, kept = 1, total = 1, columns = 1,
    crossed = FALSE, wrapped = FALSE
  )
  c(layout, list(strips = panel_strips(fit, layout)))
}

# Tall, narrow panels stand side by side.
panel_columns <- function(n, shape) {
  narrow <- n <= 8 && n * shape[2] <= most_labels && shape[1] > 3 * shape[2]
  if (n <= 4 || narrow) n else if (n %in% c(5, 6, 9)) 3 else 4
}

match_shown <- function(modes, fit, fixed, preferred, picked) {
  if (is.null(modes)) {
    free <- setdiff(seq_along(fit$clusters), fixed)
    counts <- cluster_counts(fit$clusters)
    ranked <- free[order(!free %in% preferred, !free %in% picked, -counts[free], -dim(fit$x)[free])]
    shown <- sort(utils::head(ranked, 2))
  } else {
    shown <- match_modes(modes, names(fit$clusters))
    if (length(shown) != 2) {
      abort("{.arg modes} must pick two modes, for rows and columns, not {describe(modes)}.")
    }
  }
  if (length(shown) < 2 || any(shown %in% fixed)) {
    abort(
      "{.arg at} must leave free the two modes that are shown, but it fixes
       {toString(quote_text(names(fit$clusters)[fixed]))} at one slice.",
      "Give a shown mode several slices, or drop it from {.arg at}."
    )
  }
  shown
}

# A logical for each of the modes `shown`, from an argument `x` that is TRUE, FALSE, some modes, or
# NULL for the `default`.
match_switch <- function(x, fit, shown, default, arg = deparse1(substitute(x))) {
  if (is.null(x) || isTRUE(x) || isFALSE(x)) {
    return(rep(if (is.null(x)) default else unname(x), length(shown)))
  }
  if (!is.character(x) && !is.numeric(x)) {
    abort("{.arg {arg}} must be TRUE, FALSE or the names or numbers of modes, not {describe(x)}.")
  }
  names <- names(fit$clusters)
  modes <- match_modes(x, names, arg)
  if (!all(modes %in% shown)) {
    abort(
      "{.arg {arg}} picks {toString(quote_text(names[setdiff(modes, shown)]))}, but the plot shows
       {toString(quote_text(names[shown]))}.",
      "Pick among those, or show other modes."
    )
  }
  shown %in% modes
}

# One row per tile. In `x`, the modes that make panels have one slice for each group that is in a
# panel, and fixed modes have one slice. For a single_panel(), `x` is the matrix to draw.
tile_table <- function(x, layout) {
  shown <- if (length(layout$shown) == 2) layout$shown else 1:2
  shape <- dim(x)[shown]
  panels <- 1
  for (i in seq_along(layout$across)) {
    slice <- match(layout$panels[, i], sort(unique(layout$panels[, i])))
    panels <- panels + (slice - 1) * prod(dim(x)[layout$across[seq_len(i - 1)]])
  }
  x <- aperm(x, c(shown, layout$across, layout$fixed))
  tiles <- cross(c(list(row = seq_len(shape[1]), column = seq_len(shape[2])), layout$strips[1]))
  tiles$value <- as.vector(matrix(x, prod(shape))[, panels])
  list2DF(c(tiles, lapply(layout$strips[-1], rep, each = prod(shape))))
}
