test_that("effects are differences of standardised means, over the observed cells", {
  for (fit in c(format_1_fits(), list(noise_fit(c(7, 5), 3:2)))) {
    cells <- augment(fit)
    for (mode in names(fit$clusters)) {
      markers <- coco_markers(fit, mode, n = Inf, pairs = FALSE)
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
  expect_identical(none, coco_markers(gene_fit())[0, 1:4])
  expect_error(coco_markers(gene_fit(), "week"), "`mode`.*\"week\"")
  expect_error(coco_markers(gene_fit(), n = 0), "`n` must be")
})

test_that("a pair is a marker where it says more than either of its slices", {
  withr::local_seed(1)
  x <- array(rnorm(960), c(40, 6, 4), list(patient = NULL, cell = LETTERS[1:6], dose = 1:4))
  x[1:20, "C", 2] <- x[1:20, "C", 2] + 9
  x[1:20, "E", ] <- x[1:20, "E", ] + 3
  fit <- known_fit(x, list(rep(1:2, each = 20), 1:6, 1:4))
  markers <- coco_markers(fit, n = 2, direction = "up")[1:2, ]
  expect_named(markers, c("cluster", "mode", "slice", "effect", "with_mode", "with_slice"))
  expect_identical(paste(markers$slice, markers$with_mode, markers$with_slice), c(
    "C dose 2", "E NA NA"
  ))
  own <- x[, "C", 2]
  expect_equal(markers$effect[1], (mean(own[1:20]) - mean(own[-(1:20)])) / sd(own))
  expect_true(all(is.na(coco_markers(fit, n = Inf, pairs = FALSE)$with_slice)))
  skip_if_not_installed("ggplot2")
  tiles <- ggplot2::autoplot(fit, "markers", n = 2)$data
  expect_equal(tiles$value[tiles$row_slice == "cell: C, dose: 2"], scale(own)[coco_order(fit)[[1]]])
})

test_that("markers of counts compare shares, whatever the depth, the later steps and the storage", {
  withr::local_seed(1)
  groups <- rep(1:2, 10)
  x <- matrix(rpois(600, outer(rexp(30), c(5, 200)[groups])), 30)
  x[4, ] <- x[, 7] <- 0
  shares <- proportions(x[-4, -7], 2)
  gain <- rowMeans(shares[, groups[-7] == 1]) - rowMeans(shares[, groups[-7] == 2])
  expect_shares <- function(fit) {
    markers <- subset(coco_markers(fit, 2, n = Inf), cluster == 1)
    expect_equal(markers$effect[order(as.integer(markers$slice))], gain / apply(shares, 1, sd))
  }
  counts_fit <- function(x, ...) known_fit(x, list(rep(1, 30), groups), transform = "counts", ...)
  expect_shares(counts_fit(x))
  expect_shares(counts_fit(x, center = 1))
  expect_shares(counts_fit(x, scale = 1))
  skip_if_not_installed("Matrix")
  fit <- counts_fit(x, center = 1)
  for (form in list(as_lazy(x), as_lazy(Matrix::Matrix(x, sparse = TRUE)))) {
    fit$x <- apply_steps(form, fit_cells(fit)$transformation)
    expect_shares(fit)
  }
})

test_that("a batch that the fit of counts was adjusted for makes no marker", {
  withr::local_seed(1)
  groups <- rep(1:2, each = 12)
  batch <- rep(c("a", "b", "a", "b"), c(10, 2, 2, 10))
  x <- matrix(rpois(960, 100), 40)
  x[1, batch == "a"] <- 2 * x[1, batch == "a"]
  fit <- known_fit(x, list(rep(1, 40), groups), transform = "counts", adjust = list(mode2 = batch))
  expect_lt(max(abs(subset(coco_markers(fit, 2, n = Inf), slice == "1")$effect)), 0.7)
})
