test_that("counts are divided by their padded totals, and rooted", {
  x <- planted_counts(c(4, 3), c(3, 3), 4)$x
  x[2, , ] <- 0
  totals <- lapply(1:3, function(d) apply(x, d, sum))
  expected <- sqrt(x / Reduce(outer, lapply(totals, function(own) own + mean(own))))
  found <- transformed(x, transform = "counts")
  expect_equal(found$x / max(found$x), expected / max(expected))
  expect_equal(untransform(found$x, found$steps), x)
  holed <- with_holes(x, 0.2)
  expect_equal(is.na(transformed(holed, transform = "counts")$x), is.na(holed))
  expect_error(coco(replace(x, 8, -2), transform = "counts"), "has -2 at \\[1, 2, 1\\]")
})

test_that("scale works along any mode, with constant slices and missing cells", {
  x <- with_holes(iris3 * rep(c(1, 10, 100, 0), each = 50), 0.1)
  scaled <- transformed(x, scale = 2L)$x
  expect_equal(unname(apply(scaled, 2, sd, na.rm = TRUE)), c(1, 1, 1, 0))
  expect_equal(unname(apply(scaled, 2, mean, na.rm = TRUE)), numeric(4))
  expect_equal(coco(mtcars, scale = 2)$clusters, coco(scale(mtcars))$clusters)
  both <- transformed(iris3, scale = 2:3)$x
  expect_lt(max(abs(c(apply(both, 2, mean), apply(both, 3, mean)))), 1e-5)
  expect_error(coco(iris3, scale = "gene"), "`scale` must pick")
})

test_that("blocks of counts have their totals and ratios", {
  x <- planted_counts(c(10, 10), c(8, 8, 8))$x
  fit <- coco_select(coco(x, transform = "counts"), k = c(2, 3))
  totals <- t(rowsum(t(rowsum(x, fit$clusters[[1]])), fit$clusters[[2]]))
  blocks <- tidy(fit, "coclusters")
  expect_identical(blocks$total, as.double(totals))
  expect_equal(blocks$ratio, c(totals / chisq.test(totals)$expected))
  expect_output(print(summary(fit)), "total +ratio")
})

test_that("a slice that varies only by rounding is scaled to zero, and is no marker", {
  problem <- planted(c(8, 8), c(10, 10))
  wobble <- c(0.3, 0.1 + 0.2)[problem$clusters[[2]]]
  for (flat in list(wobble, wobble * 1e10, wobble - 0.3)) {
    x <- rbind(unname(problem$x), flat)
    expect_message(fit <- coco(x, scale = 1, k = c(NA, 2)), "only by rounding.*\"flat\"")
    expect_lt(max(abs(fit$x[17, ])), 1e-14)
    expect_false("flat" %in% coco_markers(fit, 2, Inf)$slice)
  }
  small <- rbind(problem$x, problem$x[1, ] * 1e-20, 1e9 + problem$x[1, ])
  expect_equal(unname(apply(expect_silent(coco(small, scale = 1))$x, 1, sd)), rep(1, 18))
})

test_that("center takes out each slice's level, and keeps its spread", {
  x <- with_holes(marked_genes()$x, 0.05)
  expect_equal(transformed(x, center = "gene")$x, x - rowMeans(x, na.rm = TRUE))
  both <- transformed(x, center = 1:2)$x
  expect_lt(max(abs(c(rowMeans(both, na.rm = TRUE), colMeans(both, na.rm = TRUE)))), 1e-5)
  expect_error(coco(x, center = "time"), "`center` must pick")
})

test_that("fitted values and residuals in the original units add up to the data", {
  x <- planted_counts(a = c(10, 10), b = c(8, 8), c = 4)$x
  batch <- list(b = data.frame(batch = rep(c("x", "y"), 8)))
  designs <- list(list(scale = 1, flip = 2), list(transform = "counts", center = 1, adjust = batch))
  for (design in designs) {
    fit <- do.call(coco, c(list(x), design))
    expect_equal(fitted(fit, units = "original") + residuals(fit, units = "original"), x)
  }
  cars <- as.matrix(mtcars)
  fit <- coco(cars, scale = 2, modes = 1)
  expected <- apply(cars, 2, ave, fit$clusters[[1]])
  expect_equal(fitted(fit, units = "original"), expected, ignore_attr = TRUE)
  part <- fitted(fit, at = list(mode2 = c("hp", "wt")), units = "original")
  expect_equal(part, expected[, c("hp", "wt")], ignore_attr = TRUE)
})
