# Standard errors of the block means, by leaving out one unit at a time.
#
# A unit is a slice of one mode, or the like-numbered slices of several tied modes. Leaving it out
# moves a block's mean by the unit's pull, which is the sum of its residuals there, over the number
# of cells that remain. So block sums are all that it takes.

# Per block, the standard `error` of its mean, or NA, and its degrees of freedom `df`. The units are
# read in batches of about `most` sums, since with an unclustered mode there may be one per cell.
jackknife_means <- function(fit, modes, most = 2e6) {
  clusters <- fit$clusters[[modes[1]]]
  pulls <- if (fit$stages$settings$loss == "huber") huber_pulls(fit) else mean_pulls(fit)
  scale <- max(abs(fit$means), cell_moments(fit$x)$deviation, .Machine$double.xmin, na.rm = TRUE)
  size <- max((most * max(clusters)) %/% length(fit$means), 1)
  totals <- rep(list(0), length(modes))
  for (units in split(seq_along(clusters), (seq_along(clusters) - 1) %/% size)) {
    sides <- lapply(modes, unit_sums, fit, units, pulls)
    totals <- Map(`+`, totals, lapply(sides, jackknife_terms, sides, pulls$slopes, scale))
  }
  # Tied modes give a block one sample of units from each of its clusters. Kish's effective sample
  # size allows for uneven units, and Welch's rule joins the samples.
  variance <- uncertainty <- 0
  for (total in lapply(totals, as.data.frame)) {
    own <- ifelse(total$units > 1, total$squares * (1 - 1 / total$units), NA)
    df <- pmax(total$cells^2 / total$cells2 - 1, 1)
    repeats <- total$repeats / total$units
    variance <- variance + own / repeats
    uncertainty <- uncertainty + own^2 / df / repeats
  }
  variance[!is.finite(variance)] <- NA
  list(error = scale * sqrt(variance), df = ifelse(uncertainty > 0, variance^2 / uncertainty, 1))
}

# How the cells pull on their block's mean. Their pulls are `x` less the block's centre, and each
# block has the `slopes` at which their sum falls as the mean rises. Where not every cell counts
# towards that slope, `inside` says which do.
mean_pulls <- function(fit) {
  list(x = fit$x, centres = replace(fit$means, is.na(fit$means), 0), slopes = fit$counts)
}

huber_pulls <- function(fit) {
  if (!storage(fit$x)$at_hand) {
    abort(
      "Intervals under Huber's loss need the dense array, and {.arg object} does not hold it.",
      "Fit with {.code coco_control(memory = {round_up(usual_solver_bytes(dim(fit$x)))})}."
    )
  }
  residuals <- fit$x - expand_blocks(fit$means, fit$clusters)
  inside <- (abs(residuals) <= fit$threshold) + 0
  list(
    x = clamp_around(residuals, 0, fit$threshold), centres = numeric(length(fit$means)),
    slopes = block_sums(inside, fit$clusters, quiet_runtime())$sums, inside = inside
  )
}

# For each of `units` and each block that its slice of `mode` crosses: the `block`, a `key` to the
# pair, and the `sums` of its cells' pulls, slopes and number.
unit_sums <- function(mode, fit, units, pulls) {
  runtime <- quiet_runtime()
  index <- replace(lapply(dim(fit$x), seq_len), mode, list(units))
  labels <- replace(unname(fit$clusters), mode, list(seq_along(units)))
  sum_up <- function(x) {
    if (length(units) < dim(x)[mode]) x <- take_slices(x, index, runtime)
    lapply(block_sums(x, labels, runtime), function(sums) c(unfold(sums, mode)))
  }
  blocks <- unfold(array(seq_along(fit$means), dim(fit$means)), mode)
  block <- c(blocks[fit$clusters[[mode]][units], ])
  own <- sum_up(pulls$x)
  list(block = block, key = (block - 1) * length(units) + seq_along(units), sums = cbind(
    pull = own$sums - own$counts * c(pulls$centres)[block],
    slope = if (is.null(pulls$inside)) own$counts else sum_up(pulls$inside)$sums, cells = own$counts
  ))
}

# A row of totals per block, over the units of one of the `sides`. A unit that meets a block from
# several sides pulls with all of them at once, and `repeats` in the totals of each.
jackknife_terms <- function(side, sides, slopes, scale) {
  sums <- repeats <- 0
  for (other in sides) {
    rows <- if (length(sides) == 1) seq_along(side$key) else match(side$key, other$key)
    met <- other$sums[rows, , drop = FALSE]
    sums <- sums + replace(met, is.na(met), 0)
    repeats <- repeats + !is.na(rows)
  }
  cells <- sums[, "cells"]
  shifts <- sums[, "pull"] / scale / pmax(c(slopes)[side$block] - sums[, "slope"], 0)
  terms <- (cells > 0) * cbind(squares = shifts^2, units = 1, repeats, cells, cells2 = cells^2)
  totals <- matrix(0, length(slopes), ncol(terms), dimnames = list(NULL, colnames(terms)))
  totals[unique(side$block), ] <- rowsum(terms, side$block, reorder = FALSE)
  totals
}
