# The Tucker model by orthogonal iteration. It needs only products with thin matrices, which dense,
# sparse and chunked arrays all give.

# Per mode, the axes that are followed. An axis converges faster with some to spare, but the work
# grows with the product of the other modes' widths, and for listed cells it does so for each cell.
tucker_widths <- function(x, rank = tuning$most_axes) {
  shape <- dim(x)
  most <- max(tuning$most_products[["dense"]], small_array / max(shape))
  if (storage(x)$listed > 0) most <- tuning$most_products[["listed"]]
  spare <- tuning$spare_axes[1 + (length(shape) > 2)]
  pmin(shape, rank + spare, max(floor(most^(1 / (length(shape) - 1))), 2))
}

# A constant axis, which finds main effects, and random ones.
starting_axes <- function(shape, widths, runtime) {
  Map(function(n, width) {
    start <- cbind(1, random_axes(n, width - 1))
    cpp_principal_axes(start, start, runtime)
  }, shape, widths)
}

# Per mode, its `left` singular vectors and their `squares` after some `rounds` from the `axes`
# before. `scores` has the slices on the right singular vectors.
#
# A round updates every mode from the same pass. Those that settled axes make needless are `saved`
# for a later call. The `total` is first needed after a pass, which brings it along, and is kept.
sweep_axes <- function(x, axes, rounds, runtime, widths = Inf, total = total_squares(x, runtime)) {
  saved <- attr(axes, "saved")
  rounds <- rounds + sum(saved)
  for (round in seq_len(rounds)) {
    before <- axes
    bases <- Map(function(own, n) {
      own$left[, seq_len(min(n, ncol(own$left))), drop = FALSE]
    }, axes, widths)
    axes <- Map(function(slices, start) {
      own <- cpp_principal_axes(slices, start, runtime)
      c(own, list(scores = axis_scores(own)))
    }, project_modes(x, bases, seq_along(axes), runtime), bases)
    may_stop <- !is.null(saved) || round >= tuning$fewest_rounds
    if (may_stop && have_settled(axes, before, dim(x), total)) break
  }
  structure(axes, saved = rounds - round, total = total)
}

# Have the axes that stand out settled? The others never do. They are as low and as even as
# noise leaves them in an array of this `shape` and `total` of squares.
have_settled <- function(axes, before, shape, total) {
  all(mapply(function(own, before, n) {
    squares <- own$squares
    # Centring leaves an axis of zero.
    width <- tuning$even_noise * sqrt(length(squares) / min(shape))
    even <- min(squares[squares > 0], Inf) * (1 + width)
    edge <- tuning$uneven_noise * noise_edge(squares, total, n, prod(shape) / n)
    stands_out <- squares > min(even, edge)
    kept <- colSums(crossprod(before$left, own$left[, stands_out, drop = FALSE])^2)
    # Each turn is smaller than the last by the ratio of the noise to the axis.
    noise <- max(squares[!stands_out], 0)
    all((1 - kept) * noise < tuning$settled_turn * (squares[stands_out] - noise))
  }, axes, before, shape))
}

# Per mode, a matrix with a row per slice, as far apart as the slices of the Tucker approximation
# of the complete array `x`. `rank` is whole numbers or the name of a rule.
slice_coordinates <- function(x, rank, runtime) {
  runtime$tick("Denoising")
  if (identical(rank, "heuristic")) rank <- pmax(floor(sqrt(dim(x)) / 2), 1)
  if (identical(rank, "auto") || (is.character(rank) && !storage(x)$at_hand)) {
    return(denoise(x, runtime)$coordinates)
  }
  axes <- if (!storage(x)$at_hand) {
    widths <- pmin(pmax(tucker_widths(x), rank), dim(x))
    sweep_axes(x, starting_axes(dim(x), widths, runtime), 2 * tuning$tucker_rounds, runtime)
  } else {
    widths <- rep_len(if (is.character(rank)) 400 else rank + 10, length(dim(x)))
    lapply(seq_along(widths), function(d) unfolding_axes(unfold(x, d), widths[d], runtime))
  }
  if (is.character(rank)) rank <- score_ranks(x, lapply(axes, `[[`, "left"), runtime)
  lapply(sweep_axes(x, axes, tuning$tucker_rounds, runtime, rank), `[[`, "scores")
}

# At least `width` singular vectors of `slices`. They are exact if a side is at most 400 long.
unfolding_axes <- function(slices, width, runtime) {
  is_short <- min(dim(slices)) <= max(width, 400)
  axes <- starting_axes(nrow(slices), if (is_short) min(dim(slices)) else width, runtime)[[1]]
  for (step in seq_len(if (is_short) 1 else 5)) {
    axes <- cpp_principal_axes(slices, axes$left, runtime)
  }
  axes
}

# SCORE (Yokota, Lee and Cichocki, 2017), on the core of the higher-order SVD with these `bases`.
score_ranks <- function(x, bases, runtime) {
  modes <- seq_along(dim(x))
  core <- Reduce(function(core, d) cpp_project_along(core, bases[[d]], d, runtime), modes, x)
  vapply(modes, function(d) {
    squares <- unfold(core, d)^2
    kept <- utils::head(order(-colSums(squares)), max(ceiling(ncol(squares) / 1000), 5))
    shortest_description(sort(rowMeans(squares[, kept, drop = FALSE]), TRUE), length(kept))
  }, 1)
}

# The rank of least description length, given decreasing `variances` from some `samples`.
shortest_description <- function(variances, samples) {
  p <- length(variances)
  costs <- vapply(seq_len(p - 1), function(r) {
    rest <- pmax(variances[-seq_len(r)], 1e-24 * variances[1])
    -2 * samples * (p - r) * (mean(log(rest)) - log(mean(rest))) + r * (2 * p - r) * log(samples)
  }, 1)
  c(which.min(costs), 1)[1]
}
