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
