test_that("counts with uneven totals draw one hint, unless a transformation was named", {
  x <- planted_counts(c(15, 15), c(20, 20))$x
  expect_message(coco(x), "transform = \"counts\"")
  expect_silent(coco(x, transform = "none"))
  expect_silent(suggest_counts(x + 0.5))
  expect_silent(suggest_counts(withr::with_seed(1, matrix(sample(5, 900, TRUE), 30))))
  expect_silent(suggest_counts(as.matrix(eurodist)))
})
