expect_cuts_to_clusters <- function(fit, mode) {
  tree <- as.hclust(fit, mode, "clusters")
  clusters <- unname(fit$clusters[[mode]])
  testthat::expect_identical(unname(cutree(tree, max(clusters))), match(clusters, unique(clusters)))
  testthat::expect_true(all(diff(c(0, tree$height)) > 0))
  testthat::expect_identical(tree$order, order.dendrogram(as.dendrogram(tree)))
}

test_that("the cut at the fit's count is its partition, even one that ignores the distances", {
  withr::local_seed(1)
  fit <- coco(matrix(rnorm(240), 40))
  for (k in c(1, 2, 7, 39, 40)) {
    for (clusters in list(sample(rep_len(1:k, 40)), sort(rep_len(1:k, 40)))) {
      fit$clusters[[1]] <- first_seen(clusters)
      expect_cuts_to_clusters(fit, 1)
    }
  }
  for (fit in c(format_1_fits(), list(coco(matrix(1, 5, 2), gamma = 0)))) {
    for (mode in fit$modes) expect_cuts_to_clusters(fit, mode)
  }
})

test_that("when the clusters are a cut of Ward's tree, the tree has Ward's branches", {
  withr::local_seed(1)
  points <- matrix(rnorm(90), 30)
  ward <- hclust(dist(points), "ward.D2")
  x <- matrix(0, 30, 1, dimnames = list(sample(state.name, 30), NULL))
  fit <- with_points(known_fit(x, list(cutree(ward, 5), 1)), points)
  tree <- as.hclust(fit, 1, "clusters")
  expect_equal(unname(cutree(tree, 1:30)), unname(cutree(ward, 1:30)))
})

test_that("neighbours join as in Ward's method on points that are in order", {
  points <- cbind(c(0, 1, 3.5, 9, 9.4, 20, 23))
  ward <- hclust(dist(points), "ward.D2")
  expect_equal(join_neighbours(points, rep(1, 7)), diag(as.matrix(cophenetic(ward))[-1, ]))
})

test_that("a long list is joined in pieces, and keeps its main division", {
  points <- cbind(rep(c(0, 50), c(30, 70)) + sin(1:100))
  for (in_sequence in c(TRUE, FALSE)) {
    row <- join_points(points, rep(1, 100), in_sequence, most = 20)
    expect_setequal(row$order, 1:100)
    expect_identical(diff(row$order > 30) != 0, row$heights == max(row$heights))
  }
})
