test_that("edges, dense and sparse matrices give the same graph", {
  skip_if_not_installed("Matrix")
  edges <- data.frame(i = c(2, 3, 1), j = c(1, 2, 3), weight = c(0.5, 2, 0))
  dense <- rbind(c(9, 0.5, 0), c(0.5, 9, 2), c(0, 2, 9))
  expected <- data.frame(mode = "a", i = 1:2, j = 2:3, weight = c(0.5, 2))
  for (graph in list(edges, dense, Matrix::Matrix(dense, sparse = TRUE))) {
    expect_equal(as.data.frame(as_coco_weights(list(a = graph, b = NULL))), expected)
  }
})

test_that("faulty graphs are refused by value", {
  refuses <- function(graph, message) expect_error(as_coco_weights(list(graph, NULL)), message)
  refuses(data.frame(i = 0, j = 1, weight = 1), "edge index 0")
  refuses(data.frame(i = 1.5, j = 1, weight = 1), "edge index 1.5")
  refuses(chain(3, weight = -2), "the weight -2")
  refuses(chain(3, weight = NaN), "the weight NaN")
  refuses(data.frame(i = 2, j = 2, weight = 1), "joins slice 2 to itself")
  refuses(data.frame(i = 1:2, j = 2:1, weight = 1), "\\(1, 2\\) twice")
  refuses(data.frame(from = 1, to = 2), "columns i, j and weight")
  refuses(matrix(1:4, 2) * 1e-20, "not symmetric")
  refuses(matrix(1, 2, 3), "must be square")
  expect_error(as_coco_weights(chain(3)), "`list` must be a list")
  weights <- as_coco_weights(list(NULL, chain(7), NULL))
  expect_error(coco(iris3, weights = weights), "\"mode2\" has the edge index 5.*1 to 4")
})

test_that("every layout of a matrix gives its edges", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("slam")
  edges_of <- function(graph) as.data.frame(as_coco_weights(list(graph, NULL)))[-1]
  expected <- data.frame(i = 1:2, j = 2:3, weight = c(3, 1))
  triplets <- function(...) Matrix::sparseMatrix(c(1, 1, 2), c(2, 2, 3), dims = c(3, 3), ...)
  for (layout in c("C", "R", "T")) {
    expect_equal(edges_of(triplets(x = c(1, 2, 1), symmetric = TRUE, repr = layout)), expected)
    expect_equal(edges_of(triplets(symmetric = TRUE, repr = layout))$weight, c(1, 1))
  }
  dense <- rbind(c(0, 3, 0), c(3, 0, 1), c(0, 1, 0))
  for (convert in c(as.table, slam::as.simple_triplet_matrix, Matrix::Matrix)) {
    expect_equal(edges_of(convert(dense)), expected)
  }
})

named <- matrix(sin(1:12), 4, dimnames = list(site = c("a", "b", "c", "d"), day = NULL))
site_edges <- function(graph, x = named) {
  `rownames<-`(check_weights(as_coco_weights(list(graph, NULL)), x)$graphs$site, NULL)
}
links <- data.frame(i = 1:2, j = 3:4, weight = c(5, 7))
square <- matrix(0, 4, 4, dimnames = dimnames(named)[c(1, 1)])
square[cbind(1:4, c(3:4, 1:2))] <- c(5, 7)

test_that("a graph's names are matched to the slices", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("slam")
  mixed <- square[c(4, 1, 3, 2), c(4, 1, 3, 2)]
  by_name <- data.frame(i = c("d", "c"), j = factor(c("b", "a")), weight = c(7, 5))
  triplets <- slam::as.simple_triplet_matrix(mixed)
  graphs <- list(
    mixed, mixed[, 4:1], `rownames<-`(mixed, NULL), `diag<-`(mixed, NA), triplets, by_name,
    Matrix::Matrix(`diag<-`(mixed, NA), sparse = TRUE), slam::as.simple_sparse_array(mixed)
  )
  for (graph in graphs) expect_equal(site_edges(graph), links)
  expect_equal(site_edges(by_name[2, ]), links[1, ])
  expect_equal(check_weights(as_coco_weights(list(NULL, site = mixed)), named)$shape, 4:3)
})

test_that("names that do not match are reported", {
  expect_error(site_edges(data.frame(i = "a", j = "e", weight = 1)), "`x` lacks: \"e\"")
  expect_error(site_edges(data.frame(i = "a", j = "a", weight = 1)), "slice \"a\" to itself")
  expect_error(site_edges(square, `rownames<-`(named, c("b", "a", "c", "e"))), "lacks.*\"e\"")
  other <- `rownames<-`(named, month.abb[1:4])
  expect_warning(expect_equal(site_edges(square, other), links), "by position")
  expect_equal(expect_silent(site_edges(as.matrix(as.dist(unname(square))))), links)
})

test_that("weights follow their slices into another order", {
  weights <- coco_weights(named, modes = "site")
  solved <- function(x) coco_solve(x, 1, weights, control = tight())$u
  expect_equal(solved(named[c(2, 4, 1, 3), ])[rownames(named), ], solved(named), tolerance = 1e-5)
})
