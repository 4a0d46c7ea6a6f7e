punch <- function(x, share) replace(x, sample(length(x), round(share * length(x))), NA)

cp_array <- function(factors) {
  columns <- seq_len(ncol(factors[[1]]))
  Reduce(`+`, lapply(columns, function(r) Reduce(outer, lapply(factors, function(f) f[, r]))))
}

random_cp <- function(shape, rank) cp_array(lapply(shape, function(n) matrix(rnorm(n * rank), n)))

rmse <- function(a, b) sqrt(mean((a - b)^2))

test_that("an array of low rank is recovered, with its rank, at orders 2 to 4", {
  withr::local_seed(1)
  for (shape in list(c(40, 30), c(12, 10, 9), c(7, 6, 5, 6))) {
    for (share in c(0.2, 0.6)) {
      truth <- 5 + random_cp(shape, 2)
      filled <- coco_complete(punch(truth, share), bounds = c(-Inf, Inf))
      expect_identical(attr(filled, "rank"), 2L)
      expect_lt(rmse(filled, truth), 1e-2)
    }
  }
})

test_that("the model of a complete matrix is close to its truncated SVD", {
  withr::local_seed(2)
  x <- random_cp(c(60, 50), 3) + rnorm(3000, sd = 0.1)
  model <- cp_fit(x, 2:5, new_runtime(coco_control()))
  parts <- svd(x, 3, 3)
  expect_identical(model$rank, 3L)
  fitted <- model$centre + model$scale * cp_array(model$factors)
  expect_lt(rmse(fitted, parts$u %*% (parts$d[1:3] * t(parts$v))), 0.01)
})

test_that("filled slices cluster as the signal does with 90% missing", {
  withr::local_seed(3)
  labels <- rep(1:2, 20)
  signal <- array(c(1, -1, 0, 2, -1, 0, 1, -2), c(2, 2, 2))[labels, labels, labels]
  x <- punch(signal + rnorm(length(signal)), 0.9)
  filled <- coco_complete(x)
  expect_lt(rmse(filled[is.na(x)], signal[is.na(x)]), 0.3)
  for (mode in 1:3) {
    expect_equal(cutree(hclust(dist(t(apply(filled, mode, c)))), 2), labels)
  }
})

test_that("noise is not taken for a pattern", {
  withr::local_seed(4)
  x <- punch(array(rnorm(8000), c(20, 20, 20)), 0.7)
  expect_lt(sd(coco_complete(x)[is.na(x)]), 0.1)
})

test_that("components are not spent on heavy tails", {
  withr::local_seed(5)
  signal <- 3 * random_cp(c(20, 20, 15), 1)
  x <- punch(signal + rt(length(signal), df = 2.5), 0.3)
  expect_lte(attr(coco_complete(x), "rank"), 2)
})

test_that("observed cells and names are kept, and filled cells stay in bounds", {
  withr::local_seed(6)
  x <- punch(iris3, 0.3)
  holes <- is.na(x)
  filled <- coco_complete(x, rank = 3, bounds = c(2, 5))
  expect_identical(filled[!holes], x[!holes])
  expect_identical(dimnames(filled), dimnames(x))
  expect_identical(attr(filled, "rank"), 3L)
  expect_identical(range(filled[holes]), c(2, 5))
  expect_identical(c(coco_complete(iris3)), c(iris3))

  products <- replace(outer(1:9, 1:9), 81, NA)
  expect_identical(coco_complete(products)[81], 72)
  expect_equal(coco_complete(products, bounds = c(0, Inf))[81], 81, tolerance = 0.01)
})

test_that("a slice with no observed cell gets the average of the others", {
  withr::local_seed(7)
  x <- random_cp(c(10, 9, 8), 2)
  x[, 4, ] <- NA
  filled <- coco_complete(x, bounds = c(-Inf, Inf))
  expect_lt(rmse(filled[, 4, ], apply(x, c(1, 3), mean, na.rm = TRUE)), 0.01)
})

test_that("a constant array is filled with its value", {
  for (value in c(0, 0.1, -1e300)) {
    expect_identical(c(coco_complete(array(c(value, NA), c(3, 2, 2)))), rep(value, 12))
  }
})

test_that("the result follows shifts and scales, and nothing else", {
  withr::local_seed(8)
  x <- punch(random_cp(c(12, 10, 8), 2) + rnorm(960, sd = 0.3), 0.4)
  seed <- .Random.seed
  filled <- coco_complete(x, control = coco_control(threads = 1))
  expect_identical(coco_complete(x, control = coco_control(threads = 2)), filled)
  expect_identical(.Random.seed, seed)
  for (scale in c(1e-200, -3, 1e200)) {
    expect_equal(coco_complete(scale * (x + 1000)) / scale - 1000, filled, tolerance = 1e-6)
  }
})

test_that("any small shape, with ties and wild values, has a finite model", {
  withr::local_seed(9)
  runtime <- new_runtime(coco_control())
  for (trial in 1:60) {
    shape <- sample(5, sample(2:4, 1), replace = TRUE)
    x <- array(round(rcauchy(prod(shape))^3), shape)
    x[-1] <- punch(x[-1], runif(1))
    model <- cp_fit(x, if (trial %% 3 == 0) sample(12, 1), runtime)
    expect_true(all(is.finite(cp_fill(x, model, c(-Inf, Inf)))))
  }
})

test_that("bad arguments are named", {
  for (rank in list(0, 2.5, NA, "2", integer(), 101)) {
    expect_error(coco_complete(iris3, rank = rank), "`rank`", class = "coco_error")
  }
  for (bounds in list(1, c(1, 0), c(0, NA), c("0", "1"), c(Inf, Inf))) {
    expect_error(coco_complete(iris3, bounds = bounds), "`bounds`", class = "coco_error")
  }
  expect_error(coco_complete(iris3, control = list()), "`control`", class = "coco_error")
  expect_error(coco_complete(matrix(NA, 2, 2)), "missing", class = "coco_error")
})
