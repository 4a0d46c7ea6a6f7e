# Warnings about cells that are not data: codes for missing values, and an unfilled triangle.

# A code is repeated, and far beyond the other values. All cells are searched only if a sample of
# them shows such a gap.
warn_missing_codes <- function(x, arg, limits = value_range(x), runtime = quiet_runtime()) {
  sampled <- if (any(is_code(limits))) c(limits, sample_cells(x, runtime = runtime)) else 0
  bounds <- function(values) {
    values <- sort(unique(values))
    c(max(gap_after_codes(values), -Inf), min(gap_after_codes(rev(values)), Inf))
  }
  inner <- bounds(sampled)
  far <- if (any(is.finite(inner))) pick_cells(x, is_outside, inner) else 0
  codes <- unique(far)
  counts <- tabulate(match(far, codes))
  # Far values that fill a row, a column or the diagonal are real, such as years or 100% identity.
  fills <- function(out) 1 %in% c(colMeans(out), rowMeans(out), mean(diag(x) == 100))
  is_apart <- is.matrix(x) && length(far) %in% dim(x) && all(far > 0) && fills(is_outside(x, inner))
  # Two large measurements can be equal by chance.
  least <- if (all(codes < 0 | codes %in% (10^(2:9) - 1))) 2 else 3
  is_coded <- mean(counts) >= least && length(codes) <= 6 && all(is_code(codes))
  # A tail that the sample missed closes the gap.
  if (is_coded && !is_apart && any(is_outside(codes, bounds(c(sampled, codes))))) {
    warn(
      "{.arg {arg}} has {paste(codes, 'in', count_of(counts, 'cell'))}, far from all other values.",
      "If that is a code for a missing value, set it to NA."
    )
  }
}

# A code has at most two decimals. Values from 0 to below 7 are too often real to be suspected.
is_code <- function(x) is.finite(x) & abs(x - round(x, 2)) <= 1e-7 * abs(x) & (x < 0 | x >= 7)

is_outside <- function(cells, inner) cells < inner[1] | cells > inner[2]

# The first four of the sorted `values` may be codes. Returns the middle of each wide gap after one.
# A gap is wide if it is three times any of the next ten, and either holds zero or is as long as
# the way from its far end to the median.
gap_after_codes <- function(values) {
  gaps <- abs(diff(values))
  is_wide <- function(j) {
    gaps[j] >= 3 * max(gaps[j + seq_len(min(10, (length(values) - j) / 2))]) &&
      (prod(values[j + 0:1]) <= 0 || gaps[j] >= abs(values[j + 1] - stats::median(values[-(1:j)])))
  }
  j <- Filter(is_wide, which(cumprod(is_code(utils::head(utils::head(values, -2), 4))) == 1))
  values[j] / 2 + values[j + 1] / 2
}

# The cells are summed in the blocks of a coarse grid, to which blank cells and zeros add nothing.
# A triangle is empty if the blocks off the diagonal that have a sum are many, and all on one side.
# Of an array that is costly to read, a probe is summed.
warn_triangle <- function(x, arg, runtime = quiet_runtime()) {
  pairs <- which(outer(dim(x), dim(x), "==") & upper.tri(diag(dim(x))) & dim(x) > 3, arr.ind = TRUE)
  square <- unique(c(pairs))
  bins <- pmin(dim(x), replace(dim(x)^0, square, floor(1e4^(1 / length(square)))))
  labels <- Map(function(n, k) as.integer(ceiling(seq_len(n) * k / n)), dim(x), bins)
  if (length(square) > 0 && storage(x)$is_read) {
    probe <- take_probe(x, runtime)
    labels <- Map(`[`, labels, probe$index)
    x <- probe$cells
  }
  sums <- if (length(square) > 0) block_sums(x, labels, runtime)$sums
  for (pair in asplit(pairs, 1)) {
    ends <- arrayInd(which(sums != 0), dim(sums))[, pair, drop = FALSE]
    side <- sign(ends[, 1] - ends[, 2])[!duplicated(ends[, 1] + 100 * ends[, 2])]
    if (abs(sum(side)) >= max(sum(side != 0), min(15, choose(bins[pair[1]], 2)), 6)) {
      blank <- if (sum(side) > 0) "upper" else "lower"
      fix <- sprintf("%1$s[%2$s.tri(%1$s)] <- t(%1$s)[%2$s.tri(%1$s)]", arg, blank)
      warn(
        "The {blank} triangle of {.arg {arg}}, in the modes {.val {mode_names(x)[pair]}}, is all
         blank or zero.",
        "If each pair is listed once, mirror the other triangle: by `{fix}` in a matrix, or with
         {.arg symmetric} in {.fn as_tensor}."
      )
    }
  }
}
