#' Assign new slices to the clusters of a fit
#'
#' Places new slices of one mode, such as new samples of the same genes, among those that were
#' fitted. The fit does not change.
#'
#' The new slices are transformed as the fitted ones were. Each gets its own total and, if its mode
#' was scaled, its own mean and spread. The other modes keep those of the fit. A slice is then given
#' denoised coordinates, from its observed cells alone. It joins the nearest cluster mean if the
#' mode has `"blocks"`, and otherwise the cluster that prevails among its ten nearest fitted slices,
#' weighted by nearness. It always joins some cluster, however far it lies from all.
#'
#' @param object A `coco_fit`, from [coco()] or [coco_select()].
#' @param newdata An array like the fitted one, or anything else that [coco()] accepts, before any
#'   transformation. One slice may come without its mode, as a vector or a matrix. Modes are matched
#'   by name where both arrays name them, and so are the slices of the other modes. `NA` marks a
#'   missing cell. Of an experiment, the assay with the name of the fitted one is used. `NULL`
#'   gives the fitted clusters.
#' @param mode The name or number of the mode that has new slices. `NULL` picks the one clustered
#'   mode whose slices differ from the fitted ones.
#' @param ... Must be empty.
#'
#' @return An integer vector of clusters, named as the new slices are. A slice with no observed cell
#'   gets `NA`.
#' @seealso [`augment(fit, newdata)`][coco_tidiers] lists the new cells with their fitted values.
#' @export
#' @examples
#' held <- seq(5, 150, by = 5)
#' fit <- coco(iris[-held, 1:4], k = 3, modes = 1)
#' table(predict(fit, iris[held, 1:4]), iris$Species[held])
predict.coco_fit <- function(object, newdata = NULL, mode = NULL, ...) {
  check_dots_empty(...)
  check_fit(object)
  if (is.null(newdata)) {
    return(object$clusters[[mode_or_first(mode, object)]])
  }
  extended <- with_new_slices(object, newdata, mode)
  extended$clusters[[extended$new_mode]]
}

# The fit with the new slices, transformed and labelled, in place of those of their `new_mode`.
with_new_slices <- function(fit, newdata, mode) {
  runtime <- new_runtime(fit$control)
  new <- match_newdata(newdata, fit, mode)
  check_transform(c(fit$transform, "none")[1], new$x, "newdata")
  x <- replay_transformation(new$x, fit$transformation, new$mode, runtime)
  labels <- assign_slices(fit, x, new$mode, runtime)
  fit$clusters[[new$mode]] <- stats::setNames(labels, dimnames(x)[[new$mode]])
  replace(fit, c("x", "new_mode"), list(x, new$mode))
}

assign_slices <- function(fit, x, mode, runtime) {
  own <- unname(fit$clusters[[mode]])
  empty <- c(slice_means(x, mode)$counts) == 0
  if (any(empty)) {
    warn("{.arg newdata} has {sum(empty)} slice{?s} with no observed cell, and so with no cluster.")
  }
  points <- common_points(fit, x, mode, runtime)
  is_blocks <- identical(unname(fit$structure[mode]), "blocks")
  unit <- fit_geometry(fit)$unit
  if (unit) points <- lapply(points, unit_rows)
  if (!is_blocks) {
    points <- lapply(points, stretch_axes, unit, like = points$old)
  } else {
    points$old <- rowsum(points$old, own) / tabulate(own)
    own <- seq_len(max(own))
  }
  replace(vote_among(points$old, own, points$new, if (is_blocks) 1 else 10), empty, NA)
}

# Coordinates of the `old` and the `new` slices on the same axes: the leading directions of the old,
# once the other modes are reduced to the span of their own coordinates.
common_points <- function(fit, x, mode, runtime) {
  bases <- lapply(fit$coordinates, function(points) leading_axes(points, ncol(points)))
  old <- project_modes(fit_data(fit, runtime)$filled, bases, mode, runtime)[[1]]
  axes <- leading_axes(t(old), ncol(fit$coordinates[[mode]]))
  old <- old %*% axes
  x <- standardise(x, fit$preparation)
  new <- project_modes(x, bases, mode, runtime)[[1]] %*% axes
  if (anyNA(x)) {
    patterns <- slice_patterns(axes, bases[-mode], runtime)
    slices <- unfold(x, mode)
    noise <- tucker_noise(fit$coordinates, cell_count(fit$x))$variance
    for (i in which(rowSums(is.na(slices)) > 0)) {
      new[i, ] <- expected_coordinates(slices[i, ], patterns, old, max(noise, 0.01))
    }
  }
  list(old = old, new = new)
}

# For each axis, a column with the slice that lies one unit along it.
slice_patterns <- function(axes, bases, runtime) {
  core <- array(t(axes), c(ncol(axes), vapply(bases, ncol, 1L)))
  t(cpp_project_dense(core, lapply(c(list(diag(1)), bases), t), 1, runtime))
}

# Given the observed `cells`, if coordinates are normal with the mean and spread of the `old` ones.
expected_coordinates <- function(cells, patterns, old, noise) {
  seen <- patterns[!is.na(cells), , drop = FALSE]
  centre <- colMeans(old)
  spread <- crossprod(centre_columns(old)) / nrow(old)
  excess <- crossprod(seen, cells[!is.na(cells)] - seen %*% centre)
  centre + solve(spread %*% crossprod(seen) + diag(noise, ncol(old)), spread %*% excess)
}

# The label that prevails among the `most` nearest of the `old` points, for each of the `new`.
vote_among <- function(old, labels, new, most) {
  old <- t(old)
  most <- min(most, ncol(old))
  vapply(seq_len(nrow(new)), function(i) {
    squares <- colSums((old - new[i, ])^2)
    reach <- sort(squares, partial = most)[most]
    near <- which(squares <= reach)
    votes <- rowsum(exp(-3 * squares[near] / max(reach, .Machine$double.xmin)), labels[near])
    as.integer(rownames(votes)[which.max(votes)])
  }, 1L)
}
