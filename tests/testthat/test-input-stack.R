first <- matrix(c(1, 2, 3, 4), 2, dimnames = list(gene = c("a", "b"), site = c("u", "v")))

test_that("slices are aligned by name, with NA for an absent one", {
  second <- matrix(c(30, 20), 2, dimnames = list(gene = c("c", "b"), site = "v"))
  labels <- list(gene = c("a", "b", "c"), site = c("u", "v"), c("early", "late"))
  expected <- array(c(1, 2, NA, 3, 4, NA, NA, NA, NA, NA, 20, 30), c(3, 2, 2), labels)
  expect_identical(as_tensor(list(early = first, late = second)), expected)
  expect_identical(as_tensor(list(early = first, late = t(second))), expected)
  expect_identical(as_tensor(list(early = first, late = as.data.frame(second))), expected)
})

test_that("arrays without names are stacked by position", {
  expect_identical(as_tensor(list(diag(2), 2 * diag(2))), diag(2) %o% 1:2)
  expect_identical(dim(as_tensor(list(iris3, iris3))), c(50L, 4L, 3L, 2L))
  expect_identical(as_tensor(list(unname(first), first))[, , 1], first, ignore_attr = "dimnames")
})

test_that("what cannot be aligned is refused by its place in the list", {
  expect_error(as_tensor(list(diag(2), diag(3))), "`data[[2]]` has 3 slices", fixed = TRUE)
  expect_error(as_tensor(list(first, iris3)), "`data[[2]]` must have 2 modes", fixed = TRUE)
  expect_error(as_tensor(list(first, 1:4)), "`data[[2]]` must be a matrix", fixed = TRUE)
  expect_error(as_tensor(list(first, first[c(1, 1), ])), "more than once: \"a\"")
  expect_error(as_tensor(list(first, first[2:1, ], unname(first))), "`data\\[\\[3.*no names")
})

test_that("coco() takes a list", {
  problem <- planted(c(10, 10), c(6, 6), c(1, 1))
  x <- `dimnames<-`(problem$x, list(letters[1:20], LETTERS[1:12], NULL))
  expect_identical(coco_clusters(coco(list(x[, , 1], x[20:1, 12:1, 2]))), coco_clusters(coco(x)))
})
