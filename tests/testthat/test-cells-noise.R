batches <- function(n) factor(rep_len(1:(2 + 2 * (n > 12)), n))

# Each transformation and some pairs, as arguments of coco() for an array of some `shape`.
designs <- function(shape) {
  adjust <- list(mode2 = batches(shape[2]))
  list(
    list(center = 1), list(center = 2), list(scale = 1), list(adjust = adjust), list(flip = 2),
    list(center = 1:2), list(center = 1, adjust = adjust), list(scale = 2, flip = 2),
    list(transform = "counts"), list(transform = "counts", center = 1),
    list(transform = "counts", scale = 1), list(transform = "counts", adjust = adjust)
  )
}

# Measurements, or overdispersed counts at uneven depth, about some `effects` on the log scale.
draw_for <- function(design, effects) {
  if (is.null(design$transform)) {
    return(effects + normal(dim(effects)))
  }
  sizes <- Reduce(outer, lapply(dim(effects), rlnorm, 1.5, 0.7))
  array(rnbinom(length(sizes), mu = sizes * exp(effects / 2), size = 5), dim(sizes))
}

fit_with <- function(x, design) suppressMessages(do.call(coco, c(list(x), design)))

test_that("noise stays whole under every transformation, whatever its shape", {
  shapes <- list(c(3000, 8), c(8, 3000), c(200, 24), c(30, 16, 6))
  is_whole <- withr::with_seed(1, sapply(shapes, function(shape) {
    vapply(designs(shape), function(design) {
      all(counts_of(fit_with(draw_for(design, array(0, shape)), design)) == 1)
    }, NA)
  }))
  expect_gte(mean(is_whole), 0.95)
})

test_that("plain groups come through every transformation, from 9 samples up", {
  for (size in c(3, 20)) {
    group <- rep(1:3, each = size)
    shape <- c(600, length(group))
    unflipped <- Filter(function(design) is.null(design$flip), designs(shape))
    scores <- withr::with_seed(1, vapply(unflipped, function(design) {
      shifts <- 3 * normal(600, 3) * (runif(1800) < 0.2)
      adjusted_rand(fit_with(draw_for(design, shifts[, group]), design)$clusters[[2]], group)
    }, 1))
    expect_gte(mean(scores > 0.9), 0.9)
  }
})

test_that("distances between a few objects show their groups", {
  group <- rep(1:4, each = 3)
  x <- withr::with_seed(1, 0.7 * normal(4, 1000)[group, ] + normal(12, 1000))
  expect_same_clusters(coco(dist(x)), list(group, group))
})

test_that("shallower new samples are placed rightly once genes are centred", {
  group <- rep(1:3, 30)
  x <- withr::with_seed(1, {
    shares <- proportions(exp(rnorm(200) + 1.5 * normal(200, 3) * (runif(600) < 0.2)), 2)
    means <- shares[, group] * rep(c(20000, 1000), 200 * c(60, 30))
    matrix(rnbinom(18000, mu = means, size = 5), 200)
  })
  fit <- coco(x[, 1:60], transform = "counts", center = 1)
  expect_gt(adjusted_rand(predict(fit, x[, 61:90], 2), group[61:90]), 0.9)
})
