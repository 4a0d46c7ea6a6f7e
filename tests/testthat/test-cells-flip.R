# Three scales of six items, in which every third item is reversed.
questionnaire <- function(seed = 1) {
  scales <- rep(1:3, each = 6)
  signs <- rep(c(1L, 1L, -1L), 6)
  x <- withr::with_seed(seed, normal(400, 3)[, scales] + normal(400, 18))
  x <- pmin(pmax(round(3 + x * rep(signs, each = 400)), 1), 5)
  list(x = `dimnames<-`(x, list(person = NULL, item = NULL)), scales = scales, signs = signs)
}

test_that("reversed items join their scales, as under hclust() on 1 - |r|", {
  survey <- questionnaire()
  fit <- coco(survey$x, flip = "item")
  expect_equal(unname(fit$clusters$item), cutree(hclust(as.dist(1 - abs(cor(survey$x)))), 3))
  expect_equal(unname(fit$clusters$item), survey$scales)
  expect_equal(fit$signs, list(person = NULL, item = survey$signs))
  expect_output(print(fit), "6 slices of item reversed")
  expect_lt(adjusted_rand(coco(survey$x, k = c(item = 3))$clusters$item, survey$scales), 0.7)
})

test_that("new items are tried both ways, and a split keeps flipping", {
  survey <- questionnaire()
  fit <- coco(survey$x[, -c(1, 9, 18)], flip = "item")
  expect_equal(unname(predict(fit, survey$x[, c(1, 9, 18)], "item")), 1:3)
  expect_equal(unname(coco_split(fit, "item", 1)$signs$item), survey$signs[2:6])
  stability <- tidy(coco_stability(fit, 4))
  expect_gt(mean(stability$stability[stability$mode == "item"], na.rm = TRUE), 0.95)
})

test_that("flip is refused for counts and for tied modes", {
  x <- questionnaire()$x
  expect_error(coco(x, flip = 2, transform = "counts"), "`flip` cannot be used with")
  expect_error(coco(cor(x), flip = 2), "`flip` cannot be used for the tied modes")
})

test_that("items of broad scales are not scattered by their narrow facets", {
  # Each of 3 scales has 4 facets of 3 items.
  scales <- rep(1:3, each = 12)
  x <- withr::with_seed(1, {
    normal(1000, 3)[, scales] + 0.8 * normal(1000, 12)[, rep(1:12, each = 3)] + normal(1000, 36)
  })
  fit <- coco(x * rep(c(1, 1, -1), each = 1000), flip = 2, k = c(NA, 3))
  expect_equal(fit$clusters[[2]], scales)
})
