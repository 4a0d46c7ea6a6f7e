#' Weights that say which slices should fuse first
#'
#' Builds a connected, weighted graph on the slices of each mode. [coco()] does this by itself;
#' call `coco_weights()` to change how, or to reuse the graphs.
#'
#' @section Methods:
#' `"adaptive"` and `"paper"` measure distances between the slices of a Tucker approximation of
#' `x`, and join each slice to its nearest neighbours. Shortest edges are added until the graph is
#' connected, so that everything fuses in the end.
#'
#' * `"adaptive"`: the weights of a default fit, with each mode scaled so that one gamma gives it
#'   its chosen level. `vignette("method", "cvxcoclust")` defines them, and lists the departures
#'   from the paper.
#' * `"paper"`: as in Chi et al. (2020), the fewest neighbours that connect the graph (at most 128),
#'   and a mode's weights sum to \eqn{\sqrt{n_d / n}}. An edge weighs \eqn{\exp(-d^2 / m^2)}, with
#'   \eqn{m} the median length.
#' * `"uniform"`: \eqn{1 / n_d} on every pair, as in the paper's theorem. The cost grows with the
#'   square of a mode's length.
#'
#' Neighbours are exact in modes of up to 4,000 slices, and approximate in longer ones. Missing
#' cells are first filled as in [coco()]. Give [coco()] the same `transform` and `scale` as here.
#' Past the memory budget of [coco_control()], the rank `"score"` is taken as `"auto"`.
#'
#' @inheritParams coco
#' @param x An array, as for [coco()], but not mixed or bound tables.
#' @param transform A string: `"none"` or `"counts"`.
#' @param scale Names or numbers of the modes whose slices are each standardised, or `NULL`.
#' @param method A string: `"adaptive"`, `"paper"` or `"uniform"`.
#' @param neighbours Whole numbers, one in all or one per mode, or `NULL` for the method's rule.
#' @param rank The Tucker rank: whole numbers, one in all or one per mode, or a string.
#'   * `"auto"` counts the singular values above those of pure noise, from 2 to 20.
#'   * `"score"` is the SCORE rule of Yokota, Lee and Cichocki (2017), the paper's TD1.
#'   * `"heuristic"` is \eqn{\lfloor \sqrt{n_d} / 2 \rfloor} but at least 1, the paper's TD2.
#'   * `"none"` does not denoise.
#'
#'   `NULL` means `"score"` for the method `"paper"` and `"auto"` otherwise. A rank above what the
#'   shape and the other ranks allow is lowered.
#' @param denoised An array of the shape of `x`, or `NULL`: your own estimate of the signal, in
#'   place of the Tucker approximation. Pass `fitted(fit, type = "convex")` for the paper's
#'   reweighting step.
#'
#' @return A list of class `coco_weights`, with the `method`, the Tucker `rank` used (`NULL` if
#'   none) and `graphs`: per mode a data frame of `i`, `j` and `weight`, or `NULL` for no penalty.
#'   `as.data.frame()` stacks the graphs, with a column `mode`. `slices` holds the names of the
#'   slices, if any, by which the graphs are matched to an array.
#' @seealso [as_coco_weights()] for your own graphs.
#' @export
#' @examples
#' weights <- coco_weights(iris3, "paper", rank = "heuristic")
#' weights
#' head(as.data.frame(weights))
#' coco(iris3, weights = weights, refine = FALSE)
coco_weights <- function(x, method = c("adaptive", "paper", "uniform"), neighbours = NULL,
                         rank = NULL, denoised = NULL, modes = NULL, control = coco_control(),
                         transform = "none", scale = NULL, tie = NULL) {
  runtime <- new_runtime(check_control(control))
  needs_dense <- c("denoised"[!is.null(denoised)], "rank = \"none\""[identical(rank, "none")])
  transform <- check_choice(transform, c("none", "counts"))
  warn_unused_precision(x)
  x <- hold_array(x, control, runtime, needs_dense)
  method <- check_choice(method, weight_methods)
  settings <- new_settings(
    x, method, modes,
    control = control, transform = transform, scale = scale, tie = tie
  )
  transformed <- transform_array(x, settings, runtime)
  x <- transformed$x
  given <- c("neighbours", "rank", "denoised")[lengths(list(neighbours, rank, denoised)) > 0]
  if (method == "uniform" && length(given) > 0) {
    abort("Uniform weights have no use for {.arg {given}}. Drop that, or change {.arg method}.")
  }
  if (!is.null(neighbours)) neighbours <- check_per_mode(neighbours, x)
  if (is.character(rank)) rank <- check_choice(rank, c("auto", "score", "heuristic", "none"))
  if (!is.null(rank) && !is.character(rank)) rank <- check_per_mode(rank, x)
  if (!is.null(denoised)) {
    x[] <- check_denoised(denoised, x, rank)
    rank <- "none"
  }
  settings[c("neighbours", "rank")] <- list(neighbours, rank)
  build_weights(new_cells(x, transformed$steps, settings, runtime), settings, runtime)
}

check_denoised <- function(denoised, x, rank) {
  denoised <- check_array(denoised, "denoised")
  if (!identical(unname(dim(denoised)), unname(dim(x)))) {
    abort(
      "{.arg denoised} must have the shape of {.arg x}, {format_shape(dim(x))}, not
       {format_shape(dim(denoised))}."
    )
  }
  if (!is.null(rank)) abort("{.arg denoised} takes the place of {.arg rank}. Give only one.")
  take_slices(denoised, lapply(seq_along(dim(x)), function(d) {
    n <- dim(x)[d]
    given <- dimnames(denoised)[[d]]
    match_names(given, n, dimnames(x)[[d]], n, "denoised", mode_names(x)[d], "position")
  }))
}
