test_that("the gap statistic is that of the cluster package", {
  skip_if_not_installed("cluster")
  withr::local_seed(1)
  rows <- simulate_checkerbox(list(c(4, 4, 4), rep(3, 10)), sigma = 0.5)$x
  expected <- cluster::clusGap(
    rows, kmeans,
    K.max = 4, B = 150, d.power = 2, spaceH0 = "original", verbose = FALSE, nstart = 5
  )$Tab
  references <- uniform_references(rows, 150)
  found <- sapply(1:4, gap_statistic, points = narrow(rows), references = references)
  expect_equal(found["gap", ], expected[, "gap"], tolerance = 0.05)
  expect_equal(found["se", ] / expected[, "SE.sim"], rep(1, 4), tolerance = 0.2)
  expect_equal(
    first_good_gap(narrow(rows), references, 1:4, ahead = 1),
    cluster::maxSE(expected[, "gap"], expected[, "SE.sim"], "Tibs2001SEmax")
  )
})

test_that("narrowing keeps distances and ties", {
  withr::local_seed(1)
  rows <- matrix(rnorm(200), 5)[c(1:5, 2), ]
  expect_equal(dim(narrow(rows)), c(6, 6))
  expect_equal(c(dist(narrow(rows))), c(dist(rows)))
  expect_identical(narrow(rows)[2, ], narrow(rows)[6, ])
})

test_that("k is capped by the number of distinct rows", {
  rows <- cbind(c(0, 0, 0, 5, 5, 5), 1)
  for (k in list(1:20, 4, 3:5)) {
    expect_equal(adjusted_rand(gap_kmeans(rows, k, 10), rows[, 1]), 1)
  }
  expect_equal(gap_kmeans(diag(3), 3, 10), 1:3)
  expect_equal(gap_kmeans(matrix(7, 4, 9), 1:3, 10), rep(1, 4))
})

test_that("looking ahead finds three clusters that two describe no better than one", {
  withr::local_seed(1)
  labels <- rep(1:3, c(15, 30, 15))
  rows <- cbind(labels + rnorm(60, sd = 0.05))
  expect_equal(max(gap_kmeans(rows, 1:8, 20, ahead = 1)), 1)
  expect_equal(adjusted_rand(gap_kmeans(rows, 1:8, 20, ahead = 2), labels), 1)
})

test_that("narrowing ties equal rows only, however close the others are", {
  withr::local_seed(1)
  rows <- matrix(rnorm(37 * 301), 37)[c(1:37, 37:1, 1), ]
  rows[75, 301] <- rows[75, 301] + 1e-7
  points <- narrow(rows)
  expect_identical(points[1:37, ], points[74:38, ])
  expect_false(identical(points[1, ], points[75, ]))
})
