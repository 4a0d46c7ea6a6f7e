# Warnings about slices that sum up others: totals, means, and a counter's leftovers.

# `is_counts` says whether the cells are whole numbers from zero up.
warn_summaries <- function(x, is_counts, arg) {
  sketches <- sketch_slices(x)
  for (d in seq_along(sketches)) {
    found <- summing_slice(sketches[[d]])
    if (is.null(found) && is_counts && d == which.max(dim(x))) {
      found <- outsized_slices(c(slice_means(x, d)$means))
    }
    if (!is.null(found)) {
      warn(
        "In {.arg {arg}}, the {cli::qty(length(found$at))}slice{?s} {name_slices(x, d, found$at)} of
         mode {quote_text(mode_names(x)[d])} {found$seen}.",
        "Summaries, such as totals or unassigned reads, are being treated as data. Drop any such."
      )
    }
  }
}

# Per mode, a narrow matrix with a row per slice, in which sums of slices are still sums: a few
# fibres, or for a lazy array the slices' totals and other weighted sums.
sketch_slices <- function(x) {
  modes <- seq_along(dim(x))
  if (!storage(x)$at_hand) {
    waves <- 0:floor(7^(1 / (length(modes) - 1)))
    bases <- lapply(dim(x), function(n) cos(outer(seq_len(n), waves)))
    return(project_modes(x, bases, modes, quiet_runtime()))
  }
  lapply(modes, function(d) {
    fibres <- probe_index(dim(x)[-d], min(32, max(1e5 / dim(x)[d], 4)))
    unfold(take_slices(x, append(fibres, list(seq_len(dim(x)[d])), d - 1)), d)
  })
}

# For each kind of summary, the rows' totals pick one candidate, which is then compared in full.
summing_slice <- function(cells) {
  cells <- cells / max(abs(value_range(cells)))
  own <- rowSums(cells, na.rm = TRUE)
  before <- cumsum(own) - own
  others <- sum(own) - own
  aims <- list(others, before, others - before, others / (length(own) - 1))
  seen <- c("sum of the others", "sum of those before it", "sum of those after it", "others' mean")
  for (kind in 1:4) {
    at <- c(which.min(abs(aims[[kind]] / own - 1)), 1)[1]
    parts <- cells[list(-at, seq_len(at - 1), -seq_len(at), -at)[[kind]], , drop = FALSE]
    if (is_summary(cells[at, ], parts, kind == 4)) {
      return(list(at = at, seen = paste("is the", seen[kind])))
    }
  }
}

# Rounding is allowed for. Among few values or few patterns, sums arise by chance.
is_summary <- function(slice, parts, is_mean) {
  means <- colMeans(parts, na.rm = TRUE)
  aim <- if (is_mean) means else colSums(parts, na.rm = TRUE)
  spread <- sqrt(colMeans((parts - rep(means, each = nrow(parts)))^2, na.rm = TRUE))
  slack <- if (is_mean) 0.01 * spread else pmin(0.005 * abs(aim), 0.05 * spread)
  isTRUE(mean(abs(slice - aim) <= slack + 1e-14 * abs(aim), na.rm = TRUE) >= 0.9) &&
    sum(slice != 0, na.rm = TRUE) >= min(length(slice) / 2, 4) &&
    length(unique(c(slice, parts))) > 4 &&
    qr(replace(parts, is.na(parts), 0))$rank >= if (is_mean) 4 else 2
}

# Up to five totals beyond a gap that the tail of the others makes unlikely, since the steps between
# the largest logs, times their ranks, are about exponential. Standing at an end counts too.
outsized_slices <- function(totals) {
  top <- order(-totals)[1:30]
  steps <- -diff(log(totals[top])) * 1:29
  from_end <- pmin(top, length(totals) + 1 - top)
  placed <- ifelse(from_end[1:5] <= 5 & mean(from_end[6:10]) > 12, 10 / length(totals), 1)
  chance <- (1 + steps[1:5] / sum(steps[-(1:5)]))^-24 * cumprod(placed)
  share <- cumsum(totals[top[1:5]]) / sum(totals, na.rm = TRUE)
  count <- max(which(chance < 0.005 & steps[1:5] > log(2.5) * 1:5 & share > 0.15), 0)
  seen <- paste("took", format_percent(share[count]), "of all counts, far more than any other")
  if (count > 0) list(at = sort(top[1:count]), seen = seen)
}
