test_that("weights follow the names of the modes", {
  weights <- coco_weights(nyc_departures)
  turned <- coco_solve(aperm(nyc_departures, 3:1), 500, weights)
  straight <- coco_solve(nyc_departures, 500, weights)
  expect_equal(turned$objective, straight$objective, tolerance = 1e-6)
})

test_that("weights for another shape are refused", {
  weights <- coco_weights(iris3)
  expect_error(coco(iris3[-1, , ], weights = weights), "50 x 4 x 3, but `x` has shape 49 x 4 x 3")
  expect_error(coco(iris3[, , 1], weights = weights), "but `x` has shape 50 x 4")
})

test_that("weights print a line per mode", {
  weights <- as_coco_weights(list(time = chain(4, weight = 2), place = NULL))
  expect_output(print(weights), "time   3 edges of weight 2\n  place  no penalty")
})
