# The test of whether slices differ: is their strongest shared pattern stronger than in the same
# residuals with random signs?

# The `ratio` of that pattern to its threshold, among the distinct slices of `mode` within each
# cluster of `labels`. If it is below 1, the test may still be `unsure`. Growing parts of the array
# are tried, up to `most` cells, since a small one mostly settles it.
test_differ <- function(cells, mode, precision, runtime, labels = NULL, most = small_array) {
  tests <- cells$noise$tests
  if (length(tests) > 0) {
    return(strongest_test(tests))
  }
  shape <- lengths(cells$firsts)
  if (is.null(labels)) labels <- rep(1L, shape[mode])
  fullness <- if (!is.null(cells$noise$fullness)) Map(`[`, cells$noise$fullness, cells$firsts)
  # A short mode is taken whole, and its test gains nothing from ever more fibres.
  is_short <- shape[mode] <= tuning$fewest_slices
  enough <- min(prod(shape), if (is_short) tuning$enough_fibres * shape[mode])
  for (size in unique(pmin(c(tuning$probe_cells, most), most, enough))) {
    probe <- if (is_short) {
      probe_beside(shape, mode, seq_len(shape[mode]), size, fullness)
    } else {
      probe_index(shape, size, fullness)
    }
    found <- noise_residuals(cells, Map(`[`, cells$firsts, probe), mode, precision, runtime)
    test <- compare_flips(found, renumber(labels[probe[[mode]]]), runtime)
    if (test$is_clear) break
  }
  variances <- colSums(abs(centre_observed(found$cells)), na.rm = TRUE)^2
  is_blind <- size < enough || shape[mode] < 4 ||
    sum(variances)^2 < tuning$fewest_fibres * sum(variances^2)
  list(ratio = test$ratio, unsure = is_blind || test$deviate > tuning$doubt * tuning$differ)
}

strongest_test <- function(tests) tests[[which.max(vapply(tests, `[[`, 1, "ratio"))]]

# Flips are added for as long as the verdict is in doubt.
compare_flips <- function(found, labels, runtime) {
  shares <- NULL
  for (last in tuning$flips) {
    draws <- seq(length(shares), last)
    shares <- c(shares, cpp_sign_flips(found, labels, tuning$farthest, draws, runtime))
    centre <- mean(shares[-1]) + 1e-12
    spread <- max(stats::sd(shares[-1]), max(tuning$least_spread, found$bias) * centre)
    deviate <- (shares[1] - centre) / spread
    is_clear <- deviate > 4 * tuning$differ && shares[1] > tuning$clear_differ * centre
    is_sure <- last > min(tuning$flips) && deviate > 2 * tuning$differ
    if (is_clear || is_sure || deviate < tuning$differ / 4 || shares[1] <= max(shares[-1])) break
  }
  ratio <- shares[1] / (centre + tuning$differ * spread)
  list(ratio = ratio, deviate = deviate, is_clear = is_clear)
}

# Flips need many fibres, and a table of rates may have two. But rates bring their own noise level:
# is each slice's number of events far from what the pooled rates of the fibres predict?
test_rates <- function(cells, mode, runtime) {
  rates <- dense_cells(original_slices(cells, cells$firsts, runtime), runtime)
  trials <- unfold(cell_weights(rates), mode)
  events <- unfold(rates, mode) * trials
  pooled <- colSums(events, na.rm = TRUE) / pmax(colSums(trials), 1e-300)
  expected <- trials * rep(pooled, each = nrow(trials))
  totals <- rowSums(events, na.rm = TRUE)
  freedom <- max(nrow(trials) - 1, 1)
  statistic <- sum((totals - rowSums(expected))^2 / (rowSums(expected) + 1)) / freedom
  noise <- rate_noise(events, trials, expected * totals / rowSums(expected))
  threshold <- stats::qf(tuning$rate_level, freedom, noise$freedom, lower.tail = FALSE)
  list(ratio = statistic / noise$variance / threshold, unsure = TRUE)
}

# The `variance` of the `events` about their `fitted` values, as a multiple of Poisson's, and its
# degrees of `freedom`. It is known to be 1 where they are plainly counts out of the `trials`, or
# scatter as counts do. Otherwise the rates may be in percent, and only the scatter tells the noise.
rate_noise <- function(events, trials, fitted) {
  used <- is.finite(events / fitted)
  freedom <- sum(used) - sum(rowSums(used) > 0) - sum(colSums(used) > 0) + 1
  variance <- sum(((events - fitted)^2 / fitted)[used]) / max(freedom, 1)
  counts <- round(events[used], 3)
  are_counts <- is_whole(counts) && all(counts <= trials[used] + 1e-3) && any(counts %% 10 != 0)
  if (are_counts || freedom < 1 || variance <= tuning$rate_scatter) {
    return(list(variance = 1, freedom = Inf))
  }
  list(variance = variance, freedom = freedom)
}

has_few_rates <- function(cells, settings) {
  needs_trials(cells$x, settings$transform) && is_weighted(cells$x) &&
    length(cells$transformation) == 1
}
