test_that("a tree without long tied chains comes back as it was", {
  withr::local_seed(1)
  tree <- hclust(dist(rnorm(50)))[c("merge", "height")]
  tree$height <- round(tree$height, 1)
  expect_identical(shorten_chains(tree), tree)
})

test_that("regrouping a tied chain keeps the height at which any two leaves meet", {
  withr::local_seed(1)
  tree <- hclust(dist(sample(c(rep(0, 64), rep(5, 3), 7, 20))), "single")
  short <- tree
  short[c("merge", "height")] <- shorten_chains(tree)
  expect_equal(c(cophenetic(short)), c(cophenetic(tree)))
  expect_gt(tree_depth(tree), 60)
  expect_lte(tree_depth(short), 9)
})

test_that("the leaves that are kept stay in order, and meet where they did", {
  withr::local_seed(1)
  tree <- hclust(dist(rnorm(30)))
  kept <- sort(sample(30, 9))
  part <- keep_leaves(tree, kept)
  expect_identical(part$order, intersect(tree$order, kept))
  expect_identical(kept[leaf_order(part$merge)], part$order)
  part$order <- leaf_order(part$merge)
  expect_equal(
    c(cophenetic(structure(part, class = "hclust"))),
    c(as.dist(as.matrix(cophenetic(tree))[kept, kept]))
  )
})
