test_that("settings are checked by name and value", {
  expect_error(coco_control(tol = 0), "`tol`.*not 0")
  expect_error(coco_control(max_iter = 1.5), "`max_iter`.*1.5")
  expect_error(coco_control(threads = 0), "`threads`.*not 0")
  expect_error(coco_control(contract = NA), "`contract`.*NA")
  expect_error(coco(iris3, control = list(tol = 1)), "`control`.*coco_control")
})
