# Transformations of the cells before clustering.
#
# A transformation is a list of steps. Each has a `kind`, and most have a `mode` and one number per
# slice of it, so that it can be undone, or replayed on new slices of any one mode.

transforms <- c("none", "counts")

check_transform <- function(transform, x, arg = "x") {
  transform <- check_choice(transform, transforms)
  if (transform == "counts" && min(x, na.rm = TRUE) < 0) {
    first <- which.max(x < 0)
    abort(
      "{.code transform = \"counts\"} needs values of 0 or more, but {.arg {arg}} has
       {signif(x[first], 4)} at [{toString(arrayInd(first, dim(x)))}].",
      "Give the raw counts, or leave {.arg transform} out if they are transformed already."
    )
  }
  transform
}

check_scale <- function(scale, x) {
  if (is.null(scale)) {
    return(NULL)
  }
  modes <- match_modes(scale, mode_names(x))
  if (any(dim(x)[modes] == length(x))) {
    abort(
      "{.arg scale} picks {.val {mode_names(x)[dim(x) == length(x)]}}, whose slices are single
       cells and have no spread.",
      "Scale another mode."
    )
  }
  modes
}

# The transformed `x`, and the `steps` that made it.
transform_array <- function(x, transform, scale) {
  steps <- list()
  if (transform == "counts") {
    steps <- c(lapply(seq_along(dim(x)), total_step, x = x), list(list(kind = "root")))
    x <- Reduce(apply_step, steps, x)
  }
  # Scaling one mode disturbs the others, so several take turns until they agree.
  for (turn in seq_len(if (length(scale) > 1) 50 * length(scale) else length(scale))) {
    step <- scale_step(scale[(turn - 1) %% length(scale) + 1], x)
    if (turn > length(scale) && max(abs(c(step$centre, step$divisor - 1))) < 1e-6) break
    steps <- c(steps, list(step))
    x <- apply_step(x, step)
  }
  list(x = x, steps = steps)
}

# Adding the mean total keeps a nearly empty slice from being blown up. Means stand in for totals,
# which allows for missing cells, and an average slice is divided by 1.
total_step <- function(mode, x, average = NULL) {
  means <- as.vector(slice_means(x, mode)$means)
  if (is.null(average)) average <- mean(means, na.rm = TRUE)
  divisor <- (means / average + 1) / 2
  list(kind = "total", mode = mode, divisor = replace(divisor, is.na(divisor), 1), average = average)
}

# A constant slice becomes zero.
scale_step <- function(mode, x) {
  moments <- cpp_slice_moments(x, mode)
  list(
    kind = "scale", mode = mode, centre = moments$centre,
    divisor = replace(moments$spread, moments$spread == 0, 1)
  )
}

# One value per slice of `mode`, in a form that recycles over the cells of `x`.
along <- function(values, x, mode) rep(values, each = prod(dim(x)[seq_len(mode - 1)]))

apply_step <- function(x, step) {
  if (step$kind == "root") {
    return(sqrt(x))
  }
  if (step$kind == "scale") x <- x - along(step$centre, x, step$mode)
  x / along(step$divisor, x, step$mode)
}

undo_step <- function(x, step) {
  if (step$kind == "root") {
    return(x * x)
  }
  x <- x * along(step$divisor, x, step$mode)
  if (step$kind == "scale") x + along(step$centre, x, step$mode) else x
}

untransform <- function(x, steps) Reduce(undo_step, rev(steps), x)

# New slices of `mode` get their own totals and spreads, and the other modes keep theirs.
replay_transformation <- function(x, steps, mode) {
  raw <- x
  for (step in steps) {
    if (identical(step$mode, mode)) {
      step <- if (step$kind == "scale") scale_step(mode, x) else total_step(mode, raw, step$average)
    }
    x <- apply_step(x, step)
  }
  x
}

# Whole numbers from zero up, whose slices' totals differ by more than chance and by a factor of
# several. Ratings and pixels are bounded, so their largest value is also a common one.
suggest_counts <- function(x) {
  probe <- x[spread_positions(length(x), 20000)]
  probe <- probe[!is.na(probe)]
  if (length(probe) < 50 || any(probe < 0 | probe != round(probe)) || all(probe == probe[1])) {
    return(invisible())
  }
  is_skewed <- mean(probe) > 1.15 * stats::median(probe)
  is_bounded <- max(probe) > 1 && mean(probe == max(probe)) > 0.02
  uneven <- vapply(seq_along(dim(x)), function(mode) {
    slices <- slice_means(x, mode)
    spread <- stats::var(as.vector(slices$means), na.rm = TRUE)
    isTRUE(spread > mean(probe)^2 / 9 && spread > 3 * mean(probe) / mean(slices$counts))
  }, TRUE)
  if (is_skewed && !is_bounded && sum(uneven) > 0) {
    inform(
      "{.arg x} looks like counts with uneven totals, which will drive the clusters. To cluster by
       profile, use {.code transform = \"counts\"}."
    )
  }
}
