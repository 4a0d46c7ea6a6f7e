#' Settings of the solver
#'
#' @param tol A number between 0 and 1: the solver stops when the duality gap, divided by the
#'   objective, is at most `tol`. Rounding puts values below about `1e-13` out of reach.
#' @param max_iter A whole number: the most iterations for one value of gamma. A step that
#'   reaches it is flagged and warned about.
#' @param threads A whole number, or `NULL` for the environment variable `OMP_NUM_THREADS` and
#'   failing that 2, but no more than a limit set by `omp_set_num_threads()`. Results do not depend
#'   on it. One thread is used in a process that was forked after this package was loaded, such as
#'   those of [parallel::mclapply()].
#' @param accelerate `TRUE` or `FALSE`: step the edges in turn, each by its own size, and with
#'   momentum?
#' @param contract `TRUE` or `FALSE`: merge fused slices and go on with the smaller array?
#'   `accelerate = FALSE, contract = FALSE` is Algorithm 1 of the paper.
#' @param progress `TRUE` or `FALSE`: show a progress bar when work lasts more than two seconds?
#' @param memory A number: the bytes that a fit may use beside its input, or `Inf` for no limit.
#'
#' @section Memory:
#' The default weights leave the solver a small array of groups of slices, at any budget. With other
#' weights, or along a path, solving on the whole array takes about 10 times its size as doubles for
#' a matrix, and 13 times at order 3. Past `memory`, [coco()] then first joins the slices of each
#' mode into at most 100 tight groups, and solves the same problem given those fusions.
#' `fit$convex$scope` is `"contracted"` wherever fusions were assumed to save memory, and
#' `"tamed"` for Huber's loss on an array that is not dense.
#'
#' A sparse array or a `DelayedArray` is made dense only if the whole solve fits, or if it has at
#' most a million cells. A base array is read in chunks if six copies of it do not fit. What cannot
#' fit even so is refused. The budget is an estimate, and leaves out R's garbage, which can be as
#' much again. [coco_solve()] and [coco_complete()] return every cell, and ignore it. See
#' `vignette("large", "cvxcoclust")`.
#'
#' @section Vector instructions:
#' A fit uses the widest vector instructions that the processor has. To use narrower ones,
#' set `options(cvxcoclust.instructions = "portable")` or `"avx2"`. They round differently, which
#' can tip a close call.
#'
#' @return A list of class `coco_control`.
#' @export
#' @examples
#' coco_control(tol = 1e-9, threads = 1)
coco_control <- function(tol = 1e-6, max_iter = 50000, threads = NULL, accelerate = TRUE,
                         contract = TRUE, progress = interactive(), memory = 2e9) {
  tol <- as_plain(tol)
  memory <- as_plain(memory)
  if (!is_number(tol) || tol <= 0 || tol >= 1) {
    abort("{.arg tol} must be one number between 0 and 1, such as 1e-6, not {describe(tol)}.")
  }
  if (!(is_number(memory) || identical(memory, Inf)) || memory <= 0) {
    abort("{.arg memory} must be a number of bytes, such as 4e9, not {describe(memory)}.")
  }
  structure(
    list(
      tol = tol,
      max_iter = check_count(max_iter),
      threads = if (!is.null(threads)) check_count(threads),
      accelerate = check_flag(accelerate),
      contract = check_flag(contract),
      progress = check_flag(progress),
      memory = as.double(memory)
    ),
    class = "coco_control"
  )
}

check_control <- function(control) {
  if (!inherits(control, "coco_control")) {
    abort("{.arg control} must come from {.fn coco_control}, not be {describe(control)}.")
  }
  control
}
