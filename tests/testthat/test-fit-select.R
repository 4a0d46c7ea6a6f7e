test_that("a selection equals a fresh fit, also after saving", {
  x <- with_holes(nyc_departures, 0.05)
  file <- withr::local_tempfile()
  saveRDS(coco(x), file)
  fit <- readRDS(file)
  choices <- list(list(), list(refine = FALSE), list(k = c(3, NA, 2)), list(criterion = "holdout"))
  for (choice in choices) {
    fields <- c("clusters", "gamma", "means", "partition")
    selected <- do.call(coco_select, c(list(fit), choice))
    expect_equal(selected[fields], do.call(coco, c(list(x), choice))[fields])
  }
})

test_that("a new gamma is solved, certified and added to the path", {
  fit <- coco(iris3)
  gamma <- 1.234 * fit$gamma
  other <- coco_select(fit, gamma = gamma)
  expect_identical(other$stages$convex$path$gamma, sort(c(fit$stages$convex$path$gamma, gamma)))
  expect_identical(other$gamma, gamma)
  expect_equal(c(other$stages$convex$chosen_by, other$partition), c("user", "convex"))
  expect_equal(other$convex$objective, coco_solve(iris3, gamma)$objective, tolerance = 1e-6)
})

test_that("objects from a later release are refused", {
  fit <- coco(iris3)
  fit$format_version <- fit$weights$format_version <- 99L
  expect_error(coco_select(fit), "format version 99")
  expect_error(coco(iris3, weights = fit$weights), "format version 99")
})

test_that("a path whose end is split by the certificate still ends in one cluster", {
  x <- withr::with_seed(1, array(rnorm(480), c(10, 8, 6)))
  fit <- coco(x, refine = FALSE)
  end <- fit$stages$convex$steps[[length(fit$stages$convex$steps)]]
  end$centres <- NULL
  fit$stages$convex$steps <- list(replace(end, "gamma", fit$stages$convex$path$gamma[1]))
  path <- coco_path(coco_select(fit, refine = FALSE))
  expect_gt(path$df[1], 1)
  expect_identical(path$df[nrow(path)], 1)
  expect_lt(path$df[path$selected], 240)
})

test_that("of steps that differ by rounding alone, the first is selected", {
  pick <- function(...) pick_step(data.frame(ebic = c(NA, 900, ...)), NULL, "ebic")
  expect_identical(pick(500, 500 - 1e-8, 700), 3L)
  expect_identical(pick(500, 499.99, 700), 4L)
})
