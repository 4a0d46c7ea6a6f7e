# Modes that list the same objects, and so share a graph and a partition.

# The tied modes' positions, or NULL. Symmetric modes are tied unless the `weights` differ.
check_tie <- function(tie, x, modes = seq_along(dim(x)), weights = "adaptive",
                      runtime = quiet_runtime()) {
  if (isFALSE(tie)) {
    return(NULL)
  }
  one_graph <- function(tied) is.character(weights) || length(unique(weights$graphs[tied])) == 1
  if (is.null(tie)) {
    tied <- symmetric_modes(x, sort(modes), runtime)
    return(if (one_graph(tied)) tied)
  }
  if (length(tie) < 2) {
    abort(
      "{.arg tie} must pick two modes by name or number, or be FALSE, not {describe(tie)}.",
      "For a network's two ends, use for example {.code tie = c(1, 2)}."
    )
  }
  tied <- sort(match_modes(tie, mode_names(x)))
  for (other in tied[-1]) check_same_slices(x, c(tied[1], other))
  if (!all(tied %in% modes)) {
    abort(
      "{.arg tie} includes {.val {mode_names(x)[setdiff(tied, modes)]}}, which is not clustered.",
      "Include it in {.arg modes} and {.arg weights}, or leave {.arg tie} out."
    )
  }
  if (!one_graph(tied)) {
    abort(
      "{.arg weights} has different graphs for the tied modes {.val {mode_names(x)[tied]}}.",
      "Give them one graph, as {.fn coco_weights} does when it is given {.arg tie}."
    )
  }
  tied
}

have_same_names <- function(x, pair) {
  names <- dimnames(x)[pair]
  any(lengths(names) == 0) || length(names) == 0 || identical(names[[1]], names[[2]])
}

check_same_slices <- function(x, pair) {
  modes <- quote_text(mode_names(x)[pair])
  names <- dimnames(x)[pair]
  seen <- if (diff(dim(x)[pair]) != 0) {
    "{modes[1]} has {dim(x)[pair[1]]} slices and {modes[2]} has {dim(x)[pair[2]]}."
  } else if (!have_same_names(x, pair)) {
    i <- which.min(mapply(identical, names[[1]], names[[2]]))
    "slice {i} is {.val {names[[1]][i]}} in {modes[1]} and {.val {names[[2]][i]}} in {modes[2]}."
  }
  fix <- "Give both modes the same slices in the same order; see {.code ?as_tensor} for edge lists."
  if (!is.null(seen)) abort(paste("{.arg tie} needs modes with the same slices, but", seen), fix)
}

# The first set of `modes` that can be exchanged without changing `x`, or NULL.
symmetric_modes <- function(x, modes, runtime = quiet_runtime()) {
  for (first in modes[dim(x)[modes] > 1]) {
    alike <- modes[modes > first & dim(x)[modes] == dim(x)[first]]
    twins <- Filter(function(d) {
      have_same_names(x, c(first, d)) && is_symmetric(x, first, d, runtime)
    }, alike)
    if (length(twins) > 0) {
      return(c(first, twins))
    }
  }
  NULL
}
