# How often the verdict on a mode is wrong, where the truth is known.

# Each draw has a shape of its own: 30 to 1,000 rows and 5 to 300 columns, evenly on a log scale.
# `family(n, p)` draws the matrix, and `judge(fit, x)` gives the outcomes to average.
verdict_shares <- function(families, judge, draws = 100) {
  between <- function(low, high) round(exp(stats::runif(1, log(low), log(high))))
  shares <- do.call(rbind, Map(function(family, name) {
    colMeans(over_draws(draws = draws, function(seed) {
      set.seed(seed)
      x <- family(between(30, 1000), between(5, 300))
      transform <- if (grepl("counts", name)) "counts" else "none"
      judge(suppressWarnings(coco(matrix(x, nrow(x)), transform = transform)), x)
    }))
  }, families, names(families)))
  print(round(rbind(shares, mean = colMeans(shares)), 3))
}

normal_matrix <- function(n, p) matrix(stats::rnorm(n * p), n)

has_groups <- function(structure) any(structure %in% c("groups", "blocks"))

noise_families <- function() {
  rates <- function(n, p) outer(stats::rlnorm(n, 0, 0.6), stats::rlnorm(p, 1.5, 0.6))
  list(
    normal = normal_matrix,
    `heavy tails` = function(n, p) matrix(stats::rt(n * p, 3), n),
    skewed = function(n, p) matrix(stats::rgamma(n * p, 1), n),
    `zeros and ones` = function(n, p) matrix(stats::rbinom(n * p, 1, 0.3), n),
    `uneven rows` = function(n, p) normal_matrix(n, p) * stats::runif(n, 0.5, 2),
    `a fifth missing` = function(n, p) replace(normal_matrix(n, p), stats::runif(n * p) < 0.2, NA),
    `Poisson counts` = function(n, p) matrix(stats::rpois(n * p, rates(n, p)), n),
    `spread counts` = function(n, p) matrix(stats::rnbinom(n * p, 1, mu = rates(n, p)), n)
  )
}

cloud_families <- function() {
  along <- function(scores, p) {
    scores %*% normal_matrix(ncol(scores), p) + normal_matrix(nrow(scores), p)
  }
  list(
    `two factors` = function(n, p) along(normal_matrix(n, 2), p),
    `even gradient` = function(n, p) along(cbind(stats::runif(n, -3, 3)), p),
    `skewed factor` = function(n, p) along(cbind(stats::rexp(n)), p),
    ratings = function(n, p) pmin(pmax(round(along(normal_matrix(n, 1), p)), -2), 2),
    `curved gradient` = function(n, p) {
      angle <- stats::runif(n, 0, pi)
      along(3 * cbind(cos(angle), sin(angle)), p)
    }
  )
}

# Two to five groups of like size, whose centres are all `distance` noise deviations apart.
group_family <- function(distance) {
  function(n, p) {
    k <- sample(2:5, 1)
    group <- rep_len(seq_len(k), n)
    centres <- t(qr.Q(qr(normal_matrix(p, k)))) * distance / sqrt(2)
    structure(centres[group, ] + normal_matrix(n, p), group = group)
  }
}

bench_verdicts <- function() {
  verdict_shares(noise_families(), function(fit, x) {
    c(`any mode cut` = max(unlist(fit$clusters)) > 1, `called groups` = has_groups(fit$structure))
  })
  verdict_shares(cloud_families(), function(fit, x) {
    c(`called groups` = has_groups(fit$structure[1]), undecided = fit$structure[[1]] == "undecided")
  })
  verdict_shares(lapply(c(`4` = 4, `6` = 6, `8` = 8, `12` = 12), group_family), function(fit, x) {
    c(
      `one cluster` = max(fit$clusters[[1]]) == 1, `called groups` = has_groups(fit$structure[1]),
      `index over 0.9` = adjusted_rand(fit$clusters[[1]], attr(x, "group")) > 0.9
    )
  })
}
