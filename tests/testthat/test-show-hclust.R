test_that("turning the branches keeps the tree and gives the order of its dendrogram", {
  withr::local_seed(1)
  for (n in c(2, 3, 40)) {
    original <- hclust(dist(rnorm(n)), "average")
    fit <- with_tree(noise_fit(c(n, 2), 1:2), original)
    tree <- as.hclust(fit)
    expect_equal(c(cophenetic(tree)), c(cophenetic(original)))
    expect_identical(tree$order, order.dendrogram(as.dendrogram(fit)))
  }
})

test_that("a mode is picked by name or number, and its leaves are labelled", {
  fit <- gene_fit()
  expect_identical(as.hclust(fit, "tissue"), as.hclust(fit, mode = 2))
  expect_named(cutree(as.hclust(fit), 2), letters[1:4])
  expect_identical(labels(as.dendrogram(fit, mode = "tissue")), c("lung", "skin", "gut"))
})

test_that("a chain of 5,000 leaves needs no recursion", {
  n <- 5000
  chain <- list(merge = cbind(-(2:n), c(-1L, seq_len(n - 2))), height = seq_len(n - 1))
  fit <- with_tree(gene_fit(), chain)
  fit$clusters$gene <- rep(1L, n)
  expect_identical(as.hclust(fit)$order, seq_len(n))
  expect_identical(order.dendrogram(as.dendrogram(fit)), seq_len(n))
})

test_that("heatmap() and dendextend accept the trees of a real fit", {
  skip_if_not_installed("dendextend")
  withr::local_pdf(NULL)
  x <- scale(mtcars)
  fit <- coco(x)
  tree <- as.hclust(fit, 1)
  expect_false(is.unsorted(tree$height))
  expect_identical(tree$labels, rownames(x))
  shown <- heatmap(x, Rowv = as.dendrogram(fit, 1), Colv = as.dendrogram(fit, 2))
  expect_identical(shown$rowInd, tree$order)
  expect_equal(dendextend::nleaves(dendextend::ladderize(as.dendrogram(fit, 1))), nrow(x))
})

test_that("a mode without a tree is explained", {
  expect_error(as.hclust(noise_fit(c(1, 3), 1:2), 1), "\"mode1\".*one slice.*\"mode2\"")
  fit <- gene_fit(modes = 2:3)
  expect_error(as.hclust(fit, "gene"), "not clustered")
  expect_identical(as.hclust(fit), as.hclust(fit, "tissue"))
  expect_error(as.hclust(fit, 2:3), "one mode")
})

test_that("hang is passed on, and bad arguments are refused", {
  fit <- gene_fit()
  for (type in c("path", "clusters")) {
    expected <- as.dendrogram(as.hclust(fit, type = type), hang = 0.01)
    expect_identical(as.dendrogram(fit, type = type, hang = 0.01), expected)
  }
  expect_error(as.dendrogram(fit, hang = "low"), "`hang` must be one number")
  expect_error(as.hclust(fit, type = "ward"), "`type` must be one of")
})

test_that("many identical slices make a shallow tree of either type", {
  fit <- coco(rbind(matrix(1, 30, 4), matrix(0, 970, 4)), transform = "none")
  for (type in c("path", "clusters")) {
    tree <- as.hclust(fit, type = type)
    expect_lt(tree_depth(tree), 15)
    expect_equal(unname(cutree(tree, 2)), rep(1:2, c(30, 970)))
    expect_identical(order.dendrogram(rev(as.dendrogram(tree))), rev(tree$order))
  }
})
