test_that("each tree is whole, with heights that never fall", {
  weights <- as_coco_weights(list(chain(50)[-25, ], chain(4, weight = 0), chain(3)))
  for (fit in list(coco(iris3), coco(iris3, weights = weights), coco(iris3 * 0))) {
    for (d in 1:3) {
      slices <- dim(iris3)[d]
      expect_setequal(fit$stages$modes$trees[[d]]$merge, c(-seq_len(slices), seq_len(slices - 2)))
      expect_true(all(fit$stages$modes$trees[[d]]$merge < seq_len(slices - 1)))
      expect_false(is.unsorted(fit$stages$modes$trees[[d]]$height))
    }
  }
})

test_that("heights are the gammas at which clusters fuse", {
  # On a chain of 0, 1 and 10, the first two meet at gamma = 1, and join the third at 19 / 3.
  tree <- convex_tree(cbind(c(0, 1, 10)), chain(3), quiet_runtime())
  expect_equal(tree$merge, rbind(c(-1, -2), c(-3, 1)))
  expect_true(all(tree$height / c(1, 19 / 3) >= 0.99 & tree$height / c(1, 19 / 3) <= 1.45))
})
