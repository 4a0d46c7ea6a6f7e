# Which modes of an array go where in a grid of tiles: rows, columns, panels, or a fixed slice.

# `shown`: two modes. `fixed`: a slice or NA for each mode. `across`: the modes that make panels.
# `panels`: a matrix of their clusters, one row for each panel drawn, in `columns` columns.
# `crossed`: do two modes make a full table of panels, one along each side? `wrapped`: do the panels
# instead run on over several rows? `strips`: the panels' titles, as facet variables.
# Unless `modes` says otherwise, the `preferred` modes are shown.
grid_layout <- function(fit, modes, at, most_panels = 12, preferred = NULL) {
  fixed <- match_fixed(at, fit)
  shown <- match_shown(modes, fit, fixed, preferred)
  counts <- cluster_counts(fit$clusters)
  across <- setdiff(order(-counts), c(shown, which(!is.na(fixed))))
  counts <- counts[across]
  sizes <- Reduce(outer, lapply(fit$clusters[across], tabulate), 1)
  kept <- sort(utils::head(order(-sizes), most_panels))
  crossed <- length(across) == 2 && length(sizes) <= most_panels && counts[1] <= 6
  columns <- if (crossed) counts[1] else panel_columns(length(kept), dim(fit$x)[shown])
  layout <- list(
    shown = shown, fixed = fixed, across = across, kept = kept, total = length(sizes),
    panels = if (length(across) > 0) arrayInd(kept, counts), columns = columns, crossed = crossed,
    wrapped = !crossed && columns < length(kept)
  )
  c(layout, list(strips = panel_strips(fit, layout)))
}

# Tall, narrow panels stand side by side.
panel_columns <- function(n, shape) {
  narrow <- n <= 8 && n * shape[2] <= most_labels && shape[1] > 3 * shape[2]
  if (n <= 4 || narrow) n else if (n %in% c(5, 6, 9)) 3 else 4
}

match_shown <- function(modes, fit, fixed, preferred) {
  if (is.null(modes)) {
    free <- which(is.na(fixed))
    counts <- cluster_counts(fit$clusters)
    ranked <- free[order(!free %in% preferred, -counts[free], -dim(fit$x)[free])]
    shown <- sort(utils::head(ranked, 2))
  } else {
    shown <- match_modes(modes, names(fit$clusters))
    if (length(shown) != 2) {
      abort("{.arg modes} must pick two modes, for rows and columns, not {describe(modes)}.")
    }
  }
  if (length(shown) < 2 || any(!is.na(fixed[shown]))) {
    abort("{.arg at} must leave free the two modes that are shown. Drop them from it.")
  }
  shown
}

match_fixed <- function(at, fit) {
  index <- match_part(at, fit)
  fixed <- rep(NA_integer_, length(index))
  for (name in names(at)) {
    if (length(at[[name]]) != 1) {
      abort("{.arg at} must give one slice of {.var {name}}, not {describe(at[[name]])}.")
    }
    mode <- match(name, names(fit$clusters))
    fixed[mode] <- index[[mode]]
  }
  fixed
}

# For each of the modes `shown`, is it switched on by `x`: TRUE, FALSE, some modes, or NULL?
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

# One row per tile. In `x`, the modes that make panels have one slice for each cluster that is in a
# panel, and fixed modes have one slice.
tile_table <- function(x, layout) {
  shape <- dim(x)[layout$shown]
  panels <- 1
  for (i in seq_along(layout$across)) {
    slice <- match(layout$panels[, i], sort(unique(layout$panels[, i])))
    panels <- panels + (slice - 1) * prod(dim(x)[layout$across[seq_len(i - 1)]])
  }
  x <- aperm(x, c(layout$shown, layout$across, which(!is.na(layout$fixed))))
  tiles <- cross(c(list(row = seq_len(shape[1]), column = seq_len(shape[2])), layout$strips[1]))
  tiles$value <- as.vector(matrix(x, prod(shape))[, panels])
  list2DF(c(tiles, lapply(layout$strips[-1], rep, each = prod(shape))))
}
