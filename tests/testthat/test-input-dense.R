test_that("slam's matrices and arrays are measured and made dense", {
  skip_if_not_installed("slam")
  counts <- matrix(c(1, 0, NA, 0, 5, 6), 2, dimnames = list(Docs = 1:2, Terms = letters[1:3]))
  expect_identical(check_array(slam::as.simple_triplet_matrix(counts)), counts)
  expect_identical(check_array(slam::as.simple_sparse_array(unclass(Titanic))), unclass(Titanic))
  huge <- slam::simple_triplet_matrix(1, 1, 1, 1e6, 1e6)
  expect_error(check_array(huge), "dense form.*1e\\+12 cells")
})

test_that("distances become the full matrix", {
  expect_identical(check_array(eurodist), as.matrix(eurodist))
  expect_identical(expect_silent(coco(eurodist))$x["Athens", "Rome"], 817)
})

test_that("a delayed array is read", {
  skip_if_not_installed("DelayedArray")
  expect_identical(check_array(DelayedArray::DelayedArray(iris3) * 2), iris3 * 2)
})

test_that("an unknown object gets advice that does not treat it as a list or a vector", {
  expect_error(check_array(lm(dist ~ speed, cars)), "class lm.*accessor")
  expect_error(check_array(getClass("numeric")), "accessor")
})
