test_that("effects are differences of standardised means, over the observed cells", {
  for (fit in c(format_1_fits(), list(noise_fit(c(7, 5), 3:2)))) {
    cells <- augment(fit)
    for (mode in names(fit$clusters)) {
      markers <- coco_markers(fit, mode, n = Inf)
      expected <- mapply(function(cluster, other, slice) {
        own <- cells[cells[[other]] == slice & !is.na(cells$value), ]
        inside <- own[[paste0(".cluster_", mode)]] == cluster
        (mean(own$value[inside]) - mean(own$value[!inside])) / sd(own$value)
      }, markers$cluster, markers$mode, markers$slice)
      expect_equal(markers$effect, expected)
      others <- fit$clusters[names(fit$clusters) != mode]
      expect_equal(nrow(markers), max(fit$clusters[[mode]]) * sum(lengths(others)))
    }
  }
})

test_that("planted markers come first, whatever their sign and the units", {
  withr::local_seed(1)
  groups <- rep(1:3, 10)
  x <- matrix(rnorm(600), 20, dimnames = list(gene = paste0("g", 1:20), sample = NULL))
  x[c(4, 9, 15), ] <- x[c(4, 9, 15), ] + c(20, -20, 20) * outer(1:3, groups, "==")
  for (unit in c(1, 1e200, 1e-200)) {
    markers <- coco_markers(known_fit(x * unit, list(rep(1, 20), groups)), "sample", n = 1)
    expect_identical(
      markers[1:3], data.frame(cluster = 1:3, mode = "gene", slice = c("g4", "g9", "g15"))
    )
    expect_equal(markers$effect, c(2.07, -2.07, 2.07), tolerance = 0.01)
  }
})

test_that("a direction keeps the strongest markers of its sign, and no others", {
  fit <- noise_fit(c(9, 7, 4), c(3, 2, 2))
  all <- coco_markers(fit, n = Inf)
  for (direction in c("up", "down")) {
    own <- all[(all$effect > 0) == (direction == "up"), ]
    for (n in c(2, Inf)) {
      expected <- do.call(rbind, lapply(split(own, own$cluster), head, n))
      expect_equal(coco_markers(fit, n = n, direction = direction), expected, ignore_attr = TRUE)
    }
  }
  expect_error(coco_markers(fit, direction = "high"), "`direction` must be one of.*\"high\"")
})

test_that("constant slices, and those seen on one side only, are no markers", {
  x <- cbind(flat = 0.1, zero = 0, half = c(1:3, NA, NA, NA), none = NA, step = rep(0:1, each = 3))
  markers <- coco_markers(known_fit(x, list(rep(1:2, each = 3), 1:5)))
  expect_identical(markers$slice, c("step", "step"))
  expect_equal(markers$effect, c(-1, 1) / sd(x[, "step"]))
})

test_that("one cluster has no markers, and bad arguments are refused", {
  expect_warning(none <- coco_markers(noise_fit(c(4, 3), 1:2)), "one cluster")
  expect_identical(none, coco_markers(gene_fit())[0, ])
  expect_error(coco_markers(gene_fit(), "week"), "`mode`.*\"week\"")
  expect_error(coco_markers(gene_fit(), n = 0), "`n` must be")
})
