# Transformations of the cells before clustering.

check_transform <- function(transform, x, arg = "x") {
  transform <- check_choice(transform, c("none", "counts", "rates", "mixed"))
  if (transform %in% c("counts", "rates") && value_range(x)[1] < 0) {
    abort(
      "{.code transform = \"{transform}\"} needs values of 0 or more, but {.arg {arg}} has
       {signif(value_range(x)[1], 4)}{cell_place(x, which.min(x))}.",
      "Give the raw {transform}, or leave {.arg transform} out if they are transformed already."
    )
  }
  transform
}

# The positions of modes whose slices have more than one cell, or NULL.
check_spread_modes <- function(given, x, arg = deparse1(substitute(given))) {
  modes <- if (!is.null(given)) match_modes(given, mode_names(x), arg)
  if (any(dim(x)[modes] == cell_count(x))) {
    abort(
      "{.arg {arg}} picks {.val {mode_names(x)[dim(x) == cell_count(x)]}}, whose slices are single
       cells and have no spread.",
      "Pick another mode."
    )
  }
  modes
}

# The transformed `x`, and the `steps` that made it: weights, counts, covariates, centres and
# spreads, signs. Covariates' effects are found `within` the clusters given for their mode.
transform_array <- function(x, settings, runtime, within = NULL) {
  if (!is.null(settings$layout)) {
    steps <- list(tables_step(x, settings, runtime, within))
    return(list(x = apply_steps(x, steps, runtime), steps = steps))
  }
  steps <- list()
  take <- function(more) {
    steps <<- c(steps, more)
    x <<- apply_steps(x, more, runtime)
  }
  all <- seq_along(dim(x))
  adjusted <- match(names(settings$adjust), mode_names(x))
  # A slice is reversed about its own mean.
  modes <- c(setdiff(c(settings$center, settings$flip), settings$scale), settings$scale)
  if (is_weighted(x)) take(list(weigh_step(x, runtime)))
  if (settings$transform == "counts") {
    take(c(lapply(all, total_step, x, runtime), list(list(kind = "root"))))
    # One mean can be taken from several slices only once they are of one size.
    pooled <- union(adjusted, unlist(lapply(modes, function(d) all[-d])))
    for (mode in pooled) take(list(depth_step(mode, x, runtime)))
  }
  for (i in seq_along(adjusted)) {
    take(list(adjust_step(adjusted[i], settings$adjust[[i]], x, runtime, within[[adjusted[i]]])))
  }
  # One mode's step disturbs the others, so several take turns until they agree. In a large array
  # each turn is a pass, and may add to the cost of every later one.
  rounds <- if (length(modes) < 2) 1 else tuning$scaling_rounds[1 + (cell_count(x) > small_array)]
  for (turn in seq_len(rounds * length(modes))) {
    mode <- modes[(turn - 1) %% length(modes) + 1]
    step <- (if (mode %in% settings$scale) scale_step else center_step)(mode, x, runtime)
    if (turn > length(modes) && is_settled(step, x, runtime)) break
    take(list(step))
  }
  if (settings$transform == "mixed") take(list(mixed_step(x, modes, settings$columns, runtime)))
  for (mode in settings$flip) take(list(flip_step(mode, x, steps, runtime)))
  list(x = if (length(steps) > 0) measure_cells(x, runtime) else x, steps = steps)
}

is_settled <- function(step, x, runtime) {
  unit <- if (step$kind == "scale") 1 else sqrt(total_squares(x, runtime) / cell_count(x))
  max(abs(step$centre)) <= 1e-6 * unit && max(abs(step$divisor - 1)) < 1e-6
}

center_step <- function(mode, x, runtime) {
  means <- c(slice_means(x, mode, runtime)$means)
  divide_step(mode, rep(1, length(means)), "center", replace(means, is.na(means), 0))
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

# Brings the slices of `mode` to one mean. An empty slice stays empty.
depth_step <- function(mode, x, runtime, average = NULL) {
  means <- c(slice_means(x, mode, runtime)$means)
  if (is.null(average)) average <- mean(means, na.rm = TRUE)
  divisor <- replace(means / average, is.na(means) | means <= 0, 1)
  list(kind = "depth", mode = mode, divisor = divisor, average = average)
}

# A constant slice becomes zero, and so does its rounding error, or nearly.
scale_step <- function(mode, x, runtime) {
  moments <- slice_moments(x, mode, runtime)
  flat <- is_flat(x, mode, moments$centre, moments$spread)
  rounded <- which(flat & moments$spread > 0)
  if (length(rounded) > 0) {
    inform("Slices that vary only by rounding are scaled to zero: {name_slices(x, mode, rounded)}.")
  }
  divisor <- replace(moments$spread, flat, 1)
  divisor[rounded] <- 2^floor(log2(pmax(abs(moments$centre[rounded]), 1)))
  divide_step(mode, divisor, "scale", moments$centre)
}

# New slices of `mode` get their own totals, centres and spreads, and the other modes keep theirs.
# `facts` describes the new slices, if the mode was adjusted. Their signs are left to the caller.
replay_transformation <- function(x, steps, mode, facts, runtime) {
  raw <- x
  for (i in seq_along(steps)) {
    step <- steps[[i]]
    if (step$kind == "tables") {
      replay <- function(own, table) replay_transformation(own, table$steps, mode, facts, runtime)$x
      return(list(x = by_table(x, step, replay)))
    } else if (step$kind == "adjust") {
      step <- replay_adjustment(step, x, mode, facts, runtime)
    } else if (identical(step$mode, mode)) {
      step <- switch(step$kind,
        scale = scale_step(mode, x, runtime),
        center = center_step(mode, x, runtime),
        flip = divide_step(mode, rep(1, dim(x)[mode]), "flip"),
        depth = depth_step(mode, x, runtime, step$average),
        total = total_step(mode, raw, runtime, step$average)
      )
    }
    steps[[i]] <- step
    x <- apply_steps(x, list(step), runtime)
  }
  list(x = x, steps = steps)
}
