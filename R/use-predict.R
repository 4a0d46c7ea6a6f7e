#' Assign new slices to the clusters of a fit
#'
#' Places new slices of one mode, such as new samples of the same genes, among those that were
#' fitted. The fit does not change.
#'
#' The new slices are transformed as the fitted ones were. Each gets its own total and, if its mode
#' was centred or scaled, its own mean and spread. The other modes keep those of the fit. In a mode
#' that may `flip`, a slice takes the sign that brings it nearer to a fitted one.
#'
#' A slice is then given denoised coordinates, from its observed cells alone. In a following mode
#' these are its differences between the leaders' clusters. It joins the nearest cluster mean if the
#' mode is ordered or has `"blocks"`, and otherwise the commonest cluster among up to seven nearest
#' fitted slices. A copy of a fitted slice gets that slice's cluster. A slice always joins some
#' cluster, however far it lies from all.
#'
#' @param object A `coco_fit` from [coco()].
#' @param newdata An array like the fitted one, or anything else that [coco()] accepts, before any
#'   transformation. One slice may come without its mode, as a vector or a matrix. Modes are matched
#'   by name where both arrays name them, and so are the slices of the other modes. `NA` marks a
#'   missing cell. Of an experiment, the assay with the name of the fitted one is used. `NULL`
#'   gives the fitted clusters.
#'
#'   A fit of a mixed table takes a data frame, and one of bound tables a named list or a
#'   [coco_bind()]. Tables and columns are matched by name, and may be lacking.
#' @param mode The name or number of the mode that has new slices. `NULL` picks the one clustered
#'   mode whose slices differ from the fitted ones.
#' @param adjust A list named by mode, as in [coco()]: the covariates of the new slices, if their
#'   mode was adjusted. The fitted effects are removed, so a new batch is refused.
#' @param precision An array like `newdata`, as in [coco()], unless [as_tensor()] gave it one. Rates
#'   need it. Other cells without one count as much as the average fitted cell.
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
predict.coco_fit <- function(object, newdata = NULL, mode = NULL, adjust = NULL, precision = NULL,
                             ...) {
  check_dots_empty(...)
  object <- check_fit(object)
  if (is.null(newdata)) {
    return(object$clusters[[mode_or_first(mode, object)]])
  }
  extended <- with_new_slices(object, newdata, mode, adjust, precision)
  extended$clusters[[extended$new_mode]]
}

# The fit with the new slices, transformed and labelled, in place of those of their `new_mode`.
with_new_slices <- function(fit, newdata, mode, adjust = NULL, precision = NULL) {
  runtime <- fit_runtime(fit)
  new <- match_newdata(newdata, fit, mode, precision)
  mode <- new$mode
  check_transform(fit$transform, new$x, "newdata")
  slices <- lapply(seq_along(dim(new$x)), function(d) dimnames(new$x)[[d]])
  dimnames(new$x) <- stats::setNames(slices, names(fit$clusters))
  facts <- check_adjust(adjust, new$x)[[names(fit$clusters)[mode]]]
  x <- replay_transformation(new$x, fit$stages$cells$transformation, mode, facts, runtime)$x
  empty <- c(slice_means(x, mode)$counts) == 0
  if (any(empty)) {
    warn("{.arg newdata} has {sum(empty)} slice{?s} with no observed cell, and so with no cluster.")
  }
  cells <- fit_cells(fit, runtime)
  found <- assign_slices(fit, cells, x, mode, runtime)
  if (mode %in% fit$flip) {
    reversed <- assign_slices(fit, cells, -x, mode, runtime)
    turn <- reversed$distance < found$distance
    found$labels[turn] <- reversed$labels[turn]
    x <- apply_steps(x, list(divide_step(mode, 1 - 2 * turn)))
  }
  fit$clusters[[mode]] <- stats::setNames(replace(found$labels, empty, NA), dimnames(x)[[mode]])
  replace(fit, c("x", "new_mode"), list(x, mode))
}

# The `labels` of the slices of `x`, and a `distance` that is least where a slice fits best.
assign_slices <- function(fit, cells, x, mode, runtime) {
  own <- unname(fit$clusters[[mode]])
  x <- standardise(x, fit$stages$cells$preparation)
  is_blocks <- is_weighted(x) && identical(unname(fit$structure[mode]), "blocks")
  found <- (if (is_blocks) nearest_blocks else nearest_points)(fit, cells, x, mode, runtime)
  twins <- find_twins(cells$evidence, x, mode, runtime)
  list(
    labels = ifelse(is.na(twins), found$labels, own[twins]),
    distance = found$distance * is.na(twins)
  )
}

# Weighted least squares against the block means loses none of the little that a slice may hold.
nearest_blocks <- function(fit, cells, x, mode, runtime) {
  labels <- replace(unname(fit$clusters), mode, list(seq_len(dim(x)[mode])))
  blocks <- lapply(block_sums(x, labels, runtime), unfold, mode)
  means <- unfold(standardise(fit$means, cells$preparation), mode)
  means[is.na(means)] <- 0
  losses <- tcrossprod(blocks$counts, means^2) - 2 * tcrossprod(blocks$sums, means)
  list(labels = max.col(-losses, "first"), distance = apply(losses, 1, min))
}

nearest_points <- function(fit, cells, x, mode, runtime) {
  own <- unname(fit$clusters[[mode]])
  follows <- is_following(fit, mode)
  points <- (if (follows) common_profiles else common_points)(fit, cells, x, mode, runtime)
  geometry <- fit_geometry(fit)
  unit <- !follows && geometry$unit[mode]
  if (unit) points <- lapply(points, unit_rows)
  by_mean <- mode %in% fit$ordered || identical(unname(fit$structure[mode]), "blocks")
  if (!by_mean && !follows) {
    points <- lapply(points, stretch_axes, unit, geometry$power[mode], points$old)
  }
  voters <- if (by_mean) cluster_means(points$old, own) else points$old
  count <- if (by_mean) 1 else min(tuning$voters, 2 * min(tabulate(own)) - 1)
  nearest <- cpp_nearest(t(voters), t(points$new), count, runtime)
  list(
    labels = vote(if (by_mean) seq_len(max(own)) else own, nearest),
    distance = rowSums((points$new - voters[nearest[1, ], , drop = FALSE])^2)
  )
}

# For each slice of `new`, the slice of `old` that it is a copy of, or NA.
find_twins <- function(old, new, mode, runtime) {
  bases <- lapply(dim(old), random_axes, if (length(dim(old)) == 2) 6 else 2)
  sums <- lapply(list(old, new), function(x) project_modes(x, bases, mode, runtime)[[1]])
  group <- group_near_rows(do.call(rbind, sums))
  match(group[-seq_len(dim(old)[mode])], group[seq_len(dim(old)[mode])])
}

# The `old` and the `new` slices of a following mode, by how they differ between the leaders'
# clusters.
common_profiles <- function(fit, cells, x, mode, runtime) {
  leaders <- which(fit$lead)
  labels <- replace(lapply(dim(cells$x), seq_len), leaders, lapply(fit$clusters[leaders], unname))
  others <- setdiff(seq_along(labels), c(leaders, mode))
  if (prod(cluster_counts(labels)) > 4 * small_array) {
    labels[others] <- lapply(fit$clusters[others], unname)
  }
  lapply(list(old = cells$evidence, new = x), function(x) {
    blocks <- block_means(x, replace(labels, mode, list(seq_len(dim(x)[mode]))), runtime)
    unfold(profile_cells(blocks, leaders, runtime), mode)
  })
}

# Coordinates of the `old` and the `new` slices. The other modes are reduced to the span of their
# own coordinates, and what is left of a slice is mapped as the old slices were.
common_points <- function(fit, cells, x, mode, runtime) {
  precision <- fit$stages$modes$precision
  bases <- Map(function(points, own) {
    cpp_principal_axes(points * own, points, runtime)$left
  }, fit$stages$modes$coordinates, precision)
  weighted <- Map(`*`, bases, precision)
  reduced <- project_modes(cells$filled, weighted, mode, runtime)[[1]]
  axes <- cpp_principal_axes(t(reduced), crossprod(reduced, bases[[mode]]), runtime)$left
  old <- reduced %*% axes
  new <- project_modes(x, weighted, mode, runtime)[[1]] %*% axes
  if (anyNA(x) || is_weighted(x)) {
    patterns <- slice_patterns(axes, bases[-mode], runtime)
    slices <- unfold(x, mode) * rep(c(Reduce(outer, precision[-mode])), each = dim(x)[mode])
    noise <- max(1 - sum(old^2) / cell_count(fit$x), 0.01)
    roots <- if (is_weighted(x)) sqrt(unfold(cell_weights(x), mode))
    for (i in which(is_weighted(x) | rowSums(is.na(slices)) > 0)) {
      root <- if (is_weighted(x)) roots[i, ] else 1
      new[i, ] <- expected_coordinates(root * slices[i, ], root * patterns, old, noise)
    }
  }
  map <- qr.coef(qr(old), fit$stages$modes$coordinates[[mode]])
  lapply(list(old = old, new = new), `%*%`, replace(map, is.na(map), 0))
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
