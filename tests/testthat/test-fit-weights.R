nearest_pairs <- function(distances, neighbours) {
  near <- apply(distances, 1, rank) <= neighbours + 1
  (near | t(near)) & upper.tri(near)
}

weight_matrix <- function(graph, slices) {
  replace(matrix(0, slices, slices), cbind(graph$i, graph$j), graph$weight)
}

is_connected <- function(pairs) {
  linked <- pairs + t(pairs)
  sum(eigen(diag(rowSums(linked)) - linked, symmetric = TRUE)$values < 1e-9) == 1
}

test_that("the paper's weights follow their definition", {
  x <- planted(c(12, 9), c(5, 5), 4)$x
  distances <- unname(as.matrix(dist(unfold(x, 1))))
  neighbours <- Position(function(k) is_connected(nearest_pairs(distances, k)), 1:20)
  pairs <- nearest_pairs(distances, neighbours)
  kernel <- exp(-(distances / median(distances[pairs]))^2)
  expected <- pairs * pmax(kernel, 1e-4 * max(kernel[pairs]))
  graph <- coco_weights(x, "paper", rank = "none")$graphs[[1]]
  expect_equal(weight_matrix(graph, 21), expected / sum(expected) / sqrt(40), tolerance = 1e-6)
})

test_that("in an adaptive graph each slice deals a weight of 1 among its neighbours", {
  points <- planted(200, 3)$x
  distances <- unname(as.matrix(dist(points)))
  scales <- apply(distances, 1, sort)[6, ]
  near <- distances > 0 & distances <= 1.0001 * scales
  kernel <- near * exp(-3 * distances^2 / outer(scales, scales))
  kernel <- kernel + near * 1e-4 * apply(kernel, 1, max)
  dealt <- kernel / rowSums(kernel)
  graph <- similarity_graph(points, 5, "adaptive", quiet_runtime())
  expect_equal(weight_matrix(graph, 200), upper.tri(dealt) * (dealt + t(dealt)), tolerance = 1e-6)
})

test_that("distant groups are joined by their shortest edges", {
  x <- cbind(c(1:8, 101:108, 301:308) + sin(1:24) / 10, 0)
  graph <- coco_weights(x, rank = "none")$graphs[[1]]
  bridges <- graph[(graph$i - 1) %/% 8 != (graph$j - 1) %/% 8, ]
  expect_equal(bridges$i, c(8, 16))
  expect_equal(bridges$j, c(9, 17))
})

test_that("a mode too long for exact search gets a sparse, connected graph", {
  x <- planted(c(2000, 1500), rep(1, 12), sigma = 0.3)$x
  graph <- similarity_graph(x, 5, "adaptive", quiet_runtime())
  expect_lte(nrow(graph), 5 * 3500 + 1)
  expect_equal(counts_of(coco_solve(x[, 1:2], 1e12, as_coco_weights(list(graph, NULL)))), c(1, 2))
})

test_that("uniform weights are the theorem's", {
  edges <- as.data.frame(coco_weights(array(1:24, 2:4), "uniform"))
  expect_equal(edges$weight, rep(1 / (2:4), c(1, 3, 6)))
  expect_equal(cbind(edges$i, edges$j)[edges$mode == "mode3", ], t(combn(4, 2)))
})

test_that("coordinates are as far apart as the slices of the truncated SVD", {
  for (shape in list(c(30, 12), c(450, 420))) {
    x <- planted(shape[1] / 3 * c(1, 1, 1), shape[2] / 3 * c(1, 1, 1))$x
    parts <- svd(x, 2, 2)
    denoised <- parts$u %*% (parts$d[1:2] * t(parts$v))
    coordinates <- slice_coordinates(x, c(2, 2), quiet_runtime())
    expect_equal(c(dist(coordinates[[1]])), c(dist(denoised)), tolerance = 1e-6)
    expect_equal(c(dist(coordinates[[2]])), c(dist(t(denoised))), tolerance = 1e-6)
  }
  x <- planted(c(4, 4), c(3, 3, 3), c(5, 2), sigma = 0)$x
  coordinates <- slice_coordinates(x, c(2, 3, 2), quiet_runtime())
  for (d in 1:3) expect_equal(c(dist(coordinates[[d]])), c(dist(unfold(x, d))))
})

test_that("an oblong matrix gives the same coordinates however its products are shared", {
  withr::local_seed(1)
  # The products come in 2, 6 and 16 parts, of one range or several.
  for (long in c(41, 400, 9001)) {
    wide <- matrix(rnorm(40 * long), 40)
    parts <- svd(wide, 3, 0)
    for (mode in 1:2) {
      x <- if (mode == 1) wide else t(wide)
      found <- lapply(1:2, function(threads) slice_coordinates(x, c(3, 3), on_threads(threads)))
      expect_identical(found[[1]], found[[2]])
      expect_equal(tcrossprod(found[[1]][[mode]]), parts$u %*% (parts$d[1:3]^2 * t(parts$u)))
    }
  }
})

test_that("a few singular vectors are found among equal, close and vanishing values", {
  withr::local_seed(1)
  basis <- function(rows) qr.Q(qr(matrix(rnorm(rows * 40), rows)))
  spectra <- list(
    c(5, 5, 5, 2, 2, 2, rep(1, 34)), c(3 + 1e-9 * 1:6, runif(34)), c(4, 1, rep(0, 38)), 10^-(1:40)
  )
  for (values in spectra) {
    # In the second, the Gram matrix is diagonal already.
    for (left in list(basis(40), diag(40))) {
      right <- t(basis(55))
      coordinates <- slice_coordinates(left %*% (values * right), c(6, 6), quiet_runtime())
      denoised <- left[, 1:6] %*% (values * right)[1:6, ]
      expect_equal(tcrossprod(coordinates[[1]]), tcrossprod(denoised))
      expect_equal(tcrossprod(coordinates[[2]]), crossprod(denoised))
    }
  }
})

test_that("each rank rule gives its rank", {
  x <- planted(rep(10, 4), rep(12, 3), rep(8, 2), sigma = 0.3)$x
  rank <- function(...) coco_weights(x, ...)$rank
  expect_equal(rank(), c(4, 3, 2))
  expect_equal(rank("paper"), c(4, 3, 2))
  expect_equal(rank(rank = "heuristic"), c(3, 3, 2))
  expect_equal(rank(rank = c(5, 4, 3)), c(5, 4, 3))
  expect_null(rank(rank = "none"))
  expect_equal(coco_weights(diag(3), rank = "heuristic")$rank, c(1, 1))
  # Four correlated measurements show no floor of noise, so none is dropped.
  expect_equal(coco_weights(iris[1:4])$rank, c(4, 4))
})

test_that("a denoised array takes the place of the data", {
  problem <- planted(c(6, 6), c(5, 5), sigma = 5)
  weights <- coco_weights(problem$x, denoised = problem$signal)
  expect_equal(weights$graphs, coco_weights(problem$signal, rank = "none")$graphs)
})

test_that("bad arguments are named", {
  expect_error(coco_weights(iris3, "knn"), "`method`.*\"knn\"")
  expect_error(coco_weights(iris3, neighbours = 0), "`neighbours`.*It is 0")
  expect_error(coco_weights(iris3, rank = 1:2), "`rank`.*3 modes")
  expect_error(coco_weights(iris3, rank = "full"), "`rank`.*\"full\"")
  expect_error(coco_weights(iris3, denoised = diag(2)), "`denoised`.*50 x 4 x 3, not 2 x 2")
  expect_error(coco_weights(iris3, "uniform", rank = 2), "no use for `rank`")
})

test_that("neighbours in a long, wide mode are nearly exact and free of the thread count", {
  points <- withr::with_seed(1, matrix(rnorm(6000 * 20), 6000))
  graphs <- lapply(1:2, function(threads) {
    similarity_graph(points, 5, "adaptive", on_threads(threads))
  })
  expect_identical(graphs[[1]], graphs[[2]])
  found <- vapply(1:50, function(slice) {
    nearest <- order(colSums((t(points) - points[slice, ])^2))[2:6]
    mean(nearest %in% with(graphs[[1]], c(j[i == slice], i[j == slice])))
  }, 1)
  expect_gt(mean(found), 0.85)
})
