# The index from its definition, by looking at every pair of items.
rand_by_pairs <- function(a, b) {
  together <- function(labels) outer(labels, labels, "==")[lower.tri(diag(length(labels)))]
  a <- together(a)
  b <- together(b)
  (mean(a & b) - mean(a) * mean(b)) / ((mean(a) + mean(b)) / 2 - mean(a) * mean(b))
}

test_that("the index of each mode and of the cells matches a count of pairs", {
  withr::local_seed(1)
  for (order in c(2, 3, 3, 4)) {
    shape <- sample(4:6, order, replace = TRUE)
    a <- lapply(shape, function(n) sample(rep_len(1:3, n)))
    b <- lapply(shape, function(n) sample(rep_len(c("u", "v"), n)))
    cells <- function(labels) do.call(paste, expand.grid(labels))
    expected <- c(mapply(rand_by_pairs, a, b), rand_by_pairs(cells(a), cells(b)))
    expect_equal(unname(adjusted_rand(a, b)), expected)
    expect_equal(adjusted_rand(a[[1]], factor(b[[1]])), expected[1])
  }
})

test_that("trivial partitions score 1 with themselves and 0 with others", {
  expect_identical(adjusted_rand(rep(1, 5), rep("a", 5)), 1)
  expect_identical(adjusted_rand(1:5, 5:1), 1)
  expect_identical(adjusted_rand(1, 2), 1)
  expect_identical(adjusted_rand(rep(1, 4), c(1, 1, 2, 2)), 0)
  expect_identical(adjusted_rand(1:4, c(1, 1, 2, 2)), 0)
})

test_that("an array too large to expand is scored, under its modes' names", {
  halves <- rep(1:2, 5e4)
  quarters <- rep(1:4, 2.5e4)
  index <- adjusted_rand(list(halves, halves, halves), list(u = halves, halves, w = quarters))
  expect_equal(index, c(u = 1, mode2 = 1, w = 1 / 2, coclusters = 7 / 11), tolerance = 1e-4)
})

test_that("labels that cannot be compared are refused", {
  expect_error(adjusted_rand(1:3, 1:4), "one length", class = "coco_error")
  expect_error(adjusted_rand(list(1:3, 1:2), list(1:3, 1:3)), "in mode \"mode2\"")
  expect_error(adjusted_rand(list(1:3), list(1:3, 1:3)), "`a` has 1 of 2.*name the modes")
  expect_error(adjusted_rand(c(1, NA), 1:2), "missing")
  expect_error(adjusted_rand(list(1:3), 1:3), "`b` must be a fit or a list")
  expect_error(adjusted_rand(simulate_cp(n = 4), list(1:4)), "clusters")
})

test_that("a shorter list is matched to the modes by name", {
  fit <- gene_fit()
  known <- list(day = c("u", "u", "v"), gene = c(1, 2, 1, 1))
  cells <- function(labels) do.call(paste, expand.grid(labels))
  expected <- c(
    day = rand_by_pairs(c(1, 2, 2), known$day), gene = rand_by_pairs(c(1, 2, 1, 2), known$gene),
    coclusters = rand_by_pairs(cells(fit$clusters[c(3, 1)]), cells(known))
  )
  expect_equal(adjusted_rand(fit, known), expected)
  expect_equal(adjusted_rand(known, fit), expected)
  expect_error(adjusted_rand(fit, list(week = 1:3)), "`names\\(b\\)`.*\"week\".*\"gene\"")
  expect_error(adjusted_rand(fit, list(gene = 1:3)), "in mode \"gene\"")
})

test_that("lists with as many modes are matched by name, and failing that by position", {
  a <- list(u = c(1, 1, 2, 2), v = c(1, 2, 1, 2))
  for (b in list(rev(a), unname(a), list(p = a$u, q = a$v), list(a$v, u = a$u))) {
    expect_equal(adjusted_rand(a, b), c(u = 1, v = 1, coclusters = 1))
  }
})

test_that("slices with the same names are matched by them", {
  expect_equal(adjusted_rand(c(p = 1, q = 1, r = 2, s = 2), c(p = 5, r = 6, q = 5, s = 6)), 1)
})

test_that("names that differ are reported", {
  a <- c(p = 1, q = 1, r = 2, s = 2)
  expect_error(adjusted_rand(a, c(P = 5, r = 6, q = 5, s = 6)), "`b` lacks.*\"p\"")
  expect_warning(expect_equal(adjusted_rand(a, setNames(a, 1:4)), 1), "by position")
})
