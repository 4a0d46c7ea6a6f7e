# Transformations of the cells before clustering.
#
# A transformation is a list of steps. Each has a `kind`, and most have a `mode` and one number per
# slice of it, so that it can be undone, or replayed on new slices of any one mode.

check_transform <- function(transform, x, arg = "x") {
  transform <- check_choice(transform, c("none", "counts"))
  if (transform == "counts" && value_range(x)[1] < 0) {
    abort(
      "{.code transform = \"counts\"} needs values of 0 or more, but {.arg {arg}} has
       {signif(value_range(x)[1], 4)}{cell_place(x, which.min(x))}.",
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
  if (any(dim(x)[modes] == cell_count(x))) {
    abort(
      "{.arg scale} picks {.val {mode_names(x)[dim(x) == cell_count(x)]}}, whose slices are single
       cells and have no spread.",
      "Scale another mode."
    )
  }
  modes
}

# The transformed `x`, and the `steps` that made it.
transform_array <- function(x, transform, scale, runtime) {
  steps <- list()
  if (transform == "counts") {
    steps <- c(lapply(seq_along(dim(x)), total_step, x, runtime), list(list(kind = "root")))
    x <- apply_steps(x, steps, runtime)
  }
  # Scaling one mode disturbs the others, so several take turns until they agree. For a lazy
  # array each turn adds to the cost of every later pass.
  rounds <- if (length(scale) < 2) 1 else if (is_lazy(x)) 4 else 50
  for (turn in seq_len(rounds * length(scale))) {
    step <- scale_step(scale[(turn - 1) %% length(scale) + 1], x, runtime)
    if (turn > length(scale) && max(abs(c(step$centre, step$divisor - 1))) < 1e-6) break
    steps <- c(steps, list(step))
    x <- apply_steps(x, list(step), runtime)
  }
  list(x = if (length(steps) > 0) measure_cells(x, runtime) else x, steps = steps)
}

# Adding the mean total keeps a nearly empty slice from being blown up. Means stand in for totals,
# which allows for missing cells, and an average slice is divided by 1.
total_step <- function(mode, x, runtime, average = NULL) {
  means <- as.vector(slice_means(x, mode, runtime)$means)
  if (is.null(average)) average <- mean(means, na.rm = TRUE)
  divisor <- (means / average + 1) / 2
  divisor[is.na(divisor)] <- 1
  list(kind = "total", mode = mode, divisor = divisor, average = average)
}

# A constant slice becomes zero, and so does its rounding error, or nearly.
scale_step <- function(mode, x, runtime) {
  moments <- if (is_lazy(x)) lazy_slice_moments(x, mode, runtime) else cpp_slice_moments(x, mode)
  flat <- is_flat(x, mode, moments$centre, moments$spread)
  rounded <- which(flat & moments$spread > 0)
  if (length(rounded) > 0) {
    inform("Slices that vary only by rounding are scaled to zero: {name_slices(x, mode, rounded)}.")
  }
  divisor <- replace(moments$spread, flat, 1)
  divisor[rounded] <- 2^floor(log2(pmax(abs(moments$centre[rounded]), 1)))
  list(kind = "scale", mode = mode, centre = moments$centre, divisor = divisor)
}

# Sums of squares leave rounding error as the spread of a constant slice.
lazy_slice_moments <- function(x, mode, runtime) {
  slices <- slice_means(x, mode, runtime)
  spread <- c(block_spread(x, slice_blocks(x, mode), slices$means, slices$counts, runtime))
  centre <- replace(c(slices$means), slices$counts == 0, 0)
  list(centre = centre, spread = replace(spread, is.na(spread) | spread < 1e-7 * abs(centre), 0))
}

# The step for some slices of its mode.
take_step <- function(step, slices) {
  fields <- intersect(c("centre", "divisor"), names(step))
  replace(step, fields, lapply(step[fields], `[`, slices))
}

take_steps <- function(steps, index) {
  lapply(steps, function(one) if (is.null(one$mode)) one else take_step(one, index[[one$mode]]))
}

apply_steps <- function(x, steps, runtime = quiet_runtime()) UseMethod("apply_steps")

#' @export
apply_steps.default <- function(x, steps, runtime = quiet_runtime()) {
  if (length(steps) == 0) x else cpp_transform(x, steps, FALSE, runtime)
}

untransform <- function(x, steps, runtime = quiet_runtime()) UseMethod("untransform")

#' @export
untransform.default <- function(x, steps, runtime = quiet_runtime()) {
  if (length(steps) == 0) x else cpp_transform(x, steps, TRUE, runtime)
}

# New slices of `mode` get their own totals and spreads, and the other modes keep theirs.
replay_transformation <- function(x, steps, mode, runtime) {
  raw <- x
  for (step in steps) {
    if (identical(step$mode, mode)) {
      step <- if (step$kind == "scale") {
        scale_step(mode, x, runtime)
      } else {
        total_step(mode, raw, runtime, step$average)
      }
    }
    x <- apply_steps(x, list(step), runtime)
  }
  x
}
