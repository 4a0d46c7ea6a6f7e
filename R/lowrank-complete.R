#' Fill the missing cells of an array
#'
#' Fits a low-rank CP (CANDECOMP/PARAFAC) model to the observed cells and puts its values in the
#' missing ones. [coco()] fills missing cells by itself. Call it directly to set the rank or the
#' bounds, or to complete an array once and then cluster its parts separately.
#'
#' @details
#' The model is a constant plus `rank` outer products, fitted by variational Bayes. A slice with
#' few observed cells is pulled towards the other slices of its mode, and a slice with none gets
#' their average. The information criterion for the rank is the variational free energy with a
#' charge for each component, raised under heavy tails to what fitting the worst cell alone would
#' gain. Ranks are tried in increasing order until two in a row bring no gain.
#'
#' The time of the fit grows with the number of observed cells and the square of the rank. It gives
#' the same result every time, with any number of threads, and leaves R's random state alone.
#'
#' Filled cells carry no noise, so a method that takes them for data overstates its evidence.
#' [coco()] allows for that only when it is given the array with its `NA`s.
#'
#' @param x A numeric array or matrix with `NA` in its missing cells, or anything else that
#'   [coco()] accepts.
#' @param rank Whole numbers from 1 to 100: the rank, or several to choose from. `NULL` chooses
#'   among ranks from 1 to 20.
#' @param bounds Two numbers: the lowest and highest value to fill in, such as `c(0, 1)` for rates
#'   or `c(-Inf, Inf)` for no limit. `NULL` is the range of the observed cells.
#' @param control A list from [coco_control()], of which only `threads` and `progress` matter here.
#'
#' @return A numeric array with the shape, names and observed cells of `x` and no missing cell. Its
#'   attribute `rank` is the rank of the model.
#' @export
#' @examples
#' holes <- seq(1, length(iris3), by = 7)
#' filled <- coco_complete(replace(iris3, holes, NA), bounds = c(0, Inf))
#' attr(filled, "rank")
#' cor(filled[holes], iris3[holes])
coco_complete <- function(x, rank = NULL, bounds = NULL, control = coco_control()) {
  warn_unused_precision(x)
  x <- check_array(x)
  rank <- check_cp_ranks(as_plain(rank))
  bounds <- check_bounds(as_plain(bounds))
  runtime <- new_runtime(check_control(control))
  model <- cp_fit(x, rank, runtime)
  structure(cp_fill(x, model, bounds), rank = model$rank)
}

check_cp_ranks <- function(rank) {
  if (!is.null(rank) && (length(rank) == 0 || !is_whole(rank) || any(rank < 1 | rank > 100))) {
    abort("{.arg rank} must be NULL or whole numbers from 1 to 100, not {describe(rank)}.")
  }
  rank
}

check_bounds <- function(bounds) {
  is_pair <- is.numeric(bounds) && length(bounds) == 2
  if (!is.null(bounds) && !(is_pair && isTRUE(bounds[2] - as.double(bounds[1]) >= 0))) {
    abort(
      "{.arg bounds} must be NULL or a lower and then an upper limit, such as {.code c(0, 1)}, not
       {describe(bounds)}."
    )
  }
  bounds
}

# A list of `rank`, `factors` (per mode, slices by rank), `centre` and `scale`. The model is
# centre + scale * (the sum of the outer products of the factors' columns).
cp_fit <- function(x, ranks = NULL, runtime) {
  if (is.null(ranks)) ranks <- tuning$cp_ranks
  runtime$tick("Fitting a low-rank model")
  cpp_cp_fit(x, sort(unique(as.integer(ranks))), runtime)
}
