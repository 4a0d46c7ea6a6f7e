test_that("columns must agree to make a cluster, and a coin toss makes none", {
  group <- rep(1:3, 80)
  frame <- function(effect) {
    withr::with_seed(1, {
      noisy <- function() letters[ifelse(runif(240) < 0.6 * effect, group, sample(3, 240, TRUE))]
      data.frame(
        replicate(6, noisy()), 2 * effect * outer(group, 1:3, "==") + normal(240, 3),
        coin = runif(240) < 0.5, town = sample(letters, 240, TRUE)
      )
    })
  }
  expect_gt(adjusted_rand(coco(frame(1), transform = "mixed")$clusters[[1]], group), 0.85)
  expect_equal(counts_of(coco(frame(0), transform = "mixed")), c(1, 1))
})

test_that("a narrow table counts as much as a wide one, and one of noise for nothing", {
  group <- rep(1:4, 25)
  tables <- withr::with_seed(1, list(
    wide = outer(group > 2, rnorm(3000, 0, 0.5)) + normal(100, 3000),
    narrow = (outer(group %% 2, c(5, -4, 4)) + normal(100, 3)) / 100, noise = 100 * normal(100, 200)
  ))
  tables <- lapply(tables, `rownames<-`, paste0("s", 1:100))
  expect_same_clusters(coco(coco_bind(tables))$clusters[1], list(group))
  expect_equal(counts_of(coco(coco_bind(tables["noise"]))), c(1, 1))

  tables$wide <- tables$wide[-(1:10), ]
  found <- coco(coco_bind(tables))$clusters[[1]][paste0("s", 1:100)]
  expect_same_clusters(list(found[-(1:10)]), list(group[-(1:10)]))
  expect_true(all(found[1:10] %in% found[-(1:10)]))
})

test_that("a few missing cells leave the verdict on indicators as it was", {
  skip_if_not_installed("modeldata")
  x <- scale(model.matrix(~ . - 1, na.omit(modeldata::penguins)[-1]))
  verdicts <- vapply(1:4, function(seed) coco(with_holes(x, 0.01, seed))$structure[[1]], "")
  expect_equal(verdicts, rep(coco(x)$structure[[1]], 4))
})

test_that("a mixed table with many more columns than rows needs no square of them", {
  x <- withr::with_seed(1, normal(12, 5))
  expect_equal(squared_products(x), rowSums(tcrossprod(x)^2))
  expect_equal(squared_products(t(x)), rowSums(crossprod(x)^2))
  expect_equal(squared_products(matrix(1, 3e5, 2)), rep(12e5, 3e5))
})
