# The test of whether slices differ: is their strongest shared pattern stronger than in the same
# residuals with random signs?

# The `ratio` of that pattern to its threshold, among the distinct slices of `mode` within each
# cluster of `labels`. If it is below 1, the test may still be `unsure`. Growing parts of the array
# are tried, up to `most` cells, since a small one mostly settles it.
test_differ <- function(cells, mode, precision, runtime, labels = NULL, most = small_array) {
  shape <- lengths(cells$firsts)
  if (is.null(labels)) labels <- rep(1L, shape[mode])
  fullness <- if (!is.null(cells$noise$fullness)) Map(`[`, cells$noise$fullness, cells$firsts)
  for (size in unique(pmin(c(2e4, 2.5e5, most), most, prod(shape)))) {
    probe <- probe_index(shape, size, fullness)
    found <- noise_residuals(cells, Map(`[`, cells$firsts, probe), mode, precision, runtime)
    test <- compare_flips(found, renumber(labels[probe[[mode]]]), runtime)
    if (test$is_clear) break
  }
  variances <- colSums(abs(centre_observed(found$cells)), na.rm = TRUE)^2
  is_blind <- size < prod(shape) || shape[mode] < 4 ||
    sum(variances)^2 < tuning$fewest_fibres * sum(variances^2)
  list(ratio = test$ratio, unsure = is_blind || test$deviate > tuning$doubt * tuning$differ)
}

# Three flips are enough if the data lie among them, or far beyond.
compare_flips <- function(found, labels, runtime) {
  draw <- function(draws) {
    cpp_sign_flips(found$cells, labels, found$rows, found$columns, draws, runtime)
  }
  judge <- function(shares) {
    centre <- mean(shares[-1]) + 1e-12
    spread <- max(stats::sd(shares[-1]), centre / 100)
    deviate <- (shares[1] - centre) / spread
    list(
      ratio = shares[1] / (centre + tuning$differ * spread), deviate = deviate,
      is_clear = deviate > 4 * tuning$differ && shares[1] > 1.5 * centre
    )
  }
  shares <- draw(0:3)
  if (shares[1] > max(shares[-1]) && !judge(shares)$is_clear) {
    shares <- c(shares, draw(4:tuning$flips))
  }
  judge(shares)
}
