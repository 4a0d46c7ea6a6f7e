# A fit: the stages that make it, and the object that keeps them.

fit_format <- 4L

# `x` is held and `settings` are checked. The `request` is from new_request().
fit_array <- function(x, settings, request, runtime) {
  cells <- transformed_cells(x, settings, runtime)
  if (is.null(settings$layout)) warn_dominant_slice(cells$x, settings$loss, runtime)
  modes <- new_modes(cells, settings, runtime)
  within <- clusters_to_spare(cells, modes, settings, runtime)
  if (!is.null(within)) {
    cells <- suppressMessages(suppressWarnings(transformed_cells(x, settings, runtime, within)))
    modes <- new_modes(cells, settings, runtime)
  }
  choice <- if (needs_choice(modes, request)) new_choice(cells, modes, settings, request$k, runtime)
  convex <- solve_convex(cells, modes, choice, settings, request, runtime)
  unconverged <- convex$path[!convex$path$converged, ]
  warn_unconverged(unconverged$gamma, unconverged$gap, settings$control)
  stages <- new_stages(settings, request, cells, modes, choice, convex)
  new_fit(stages, new_answer(stages, runtime))
}

# Fixed weights at a given gamma say all there is to say.
needs_choice <- function(modes, request) {
  is.null(modes$weights) || is.null(request$gamma) || !isFALSE(request$refine) ||
    !is.null(request$k)
}

new_stages <- function(settings, request, cells, modes, choice, convex) as.list(environment())

# The `answer` is from new_answer(). ?coco describes the fields that users may rely on.
new_fit <- function(stages, answer) {
  cells <- stages$cells
  stages$cells[c("x", view_fields)] <- NULL
  applied <- c("modes", "transform", "scale", "center", "adjust", "flip", "ordered", "tie")
  structure(class = "coco_fit", c(answer, stages$settings[applied], list(
    x = cells$x, n_missing = cells$n_missing,
    threshold = cells$preparation$threshold * cells$preparation$scale,
    signs = stats::setNames(slice_signs(cells$transformation, cells$x), mode_names(cells$x)),
    weights = stages$convex$weights, gamma = stages$convex$gamma, convex = stages$convex$solution,
    partition = stages$request$partition, stages = stages, format_version = fit_format
  )))
}

check_fit <- function(fit) {
  if (!inherits(fit, "coco_fit")) {
    abort("{.arg fit} must be the result of {.fn coco}, not {describe(fit)}.")
  }
  check_format(fit, fit_format, "fit")
  if (fit$format_version < fit_format) migrate_fit(fit) else fit
}

fit_runtime <- function(fit, frame = parent.frame()) new_runtime(fit$stages$settings$control, frame)

# The cells of a fit. Their views take passes to make, so only a `runtime` asks for them.
fit_cells <- function(fit, runtime = NULL) {
  cells <- c(list(x = fit$x), fit$stages$cells)
  if (is.null(runtime)) cells else with_views(cells, fit$stages$settings, runtime)
}

# The modes of a fit, made anew if it holds no surveys.
fit_modes <- function(fit, cells, runtime) {
  modes <- fit$stages$modes
  if (is.null(modes$surveys)) new_modes(cells, fit$stages$settings, runtime) else modes
}

fit_geometry <- function(fit) {
  new_geometry(fit$stages$cells$noise, fit$stages$settings, length(fit$clusters))
}

# Does `mode` have the modules that were found for it?
is_following <- function(fit, mode) fit$sources[[mode]] %in% c("modules", "earlier modules")

# The points by which the slices of a mode were compared.
fit_points <- function(fit, mode) {
  stages <- fit$stages
  if (is_following(fit, mode)) {
    return(stages$choice$profiles[[mode]]$points[stages$cells$copy_of[[mode]], , drop = FALSE])
  }
  mode_points(stages$modes$coordinates, mode, fit_geometry(fit))
}
