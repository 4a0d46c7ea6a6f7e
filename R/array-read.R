# The one way to read the cells. A stage asks for sums, and several requests share one pass.
# Every cell counts by its weight, and a missing one not at all.

# For each of `requests`, a list of base arrays.
read_cells <- function(x, requests, runtime) UseMethod("read_cells")

#' @export
read_cells.default <- function(x, requests, runtime) {
  lapply(requests, answer_request, x, runtime)
}

answer_request <- function(request, x, runtime) {
  answer <- if (is.list(x)) answer_entries else answer_dense
  if (!is_weighted(x)) {
    return(answer(request, x, runtime))
  }
  # A weighted array has no background, so its values are all that is summed.
  values <- c(if (is.list(x)) x$values else x)
  weights <- c(cell_weights(x)) + 0 * values
  summed <- function(values, request) {
    answer(request, if (is.list(x)) with_values(x, values) else array(values, dim(x)), runtime)$sums
  }
  if (request$kind != "blocks") {
    terms <- if (isTRUE(request$observed)) weights else weights * values
    return(list(sums = summed(terms, replace(request, "observed", FALSE))))
  }
  if (!is.null(request$centres)) {
    values <- ((values - at_cells(request$centres, request$labels, x)) / request$unit)^2
  }
  request <- ask_blocks(request$labels)
  list(sums = summed(weights * values, request), counts = summed(weights, request))
}

# For each cell that `x` holds, the value of its block.
at_cells <- function(blocks, labels, x) {
  if (!is.list(x)) {
    return(c(expand_blocks(blocks, labels)))
  }
  blocks[do.call(cbind, Map(function(own, d) own[x$index[, d]], labels, seq_along(labels)))]
}

# Per block, the `sums` and `counts` of its observed cells. Given `centres`, one per block, the sums
# are of squared differences from them, in multiples of `unit`.
ask_blocks <- function(labels, centres = NULL, unit = 1) {
  if (!is.null(centres)) dim(centres) <- cluster_counts(labels)
  list(kind = "blocks", labels = lapply(unname(labels), unname), centres = centres, unit = unit)
}

# The `sums` are the unfolding along `mode`, once every other mode is multiplied by its matrix in
# `bases`.
ask_product <- function(mode, bases) list(kind = "product", mode = mode, bases = bases)

# The `sums` are an array in which the slices of `mode` are replaced by their combinations in the
# columns of `basis`. With `observed`, every observed cell counts as one.
ask_along <- function(mode, basis, observed = FALSE) {
  list(kind = "along", mode = mode, basis = basis, observed = observed)
}

read_sums <- function(x, requests, runtime) lapply(read_cells(x, requests, runtime), `[[`, "sums")

block_sums <- function(x, labels, runtime, centres = NULL, unit = 1) {
  read_cells(x, list(ask_blocks(labels, centres, unit)), runtime)[[1]]
}

project_modes <- function(x, bases, modes, runtime) {
  read_sums(x, lapply(modes, ask_product, bases), runtime)
}
