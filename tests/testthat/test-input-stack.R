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
  expect_error(as_tensor(list(diag(2), diag(3))), "lengths are 2, 3.*coco_bind")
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

test_that("tables with no slice in common in some mode are sent to coco_bind()", {
  other <- `colnames<-`(first, c("p", "q"))
  expect_error(coco(list(first, other)), "`x\\[\\[1.*shares no names.*\"site\".*coco_bind")
  expect_error(as_tensor(list(first, first, other)), "`data\\[\\[3.*coco_bind")
})

test_that("a data frame's altered names meet a matrix's, and sorted names stay sorted", {
  x <- matrix(1:6 + 0, 3, dimnames = list(c("8", "9", "10"), c("S-1", "S-2")))
  both <- as_tensor(list(x[-2, ], data.frame(x)))
  expect_identical(both[, , 2], x)
  expect_identical(both[, , 1], replace(x, c(2, 5), NA))
})

test_that("series are aligned by time, and stay in its order", {
  months <- ts(cbind(u = 1:4, v = 5:8), c(2019, 11), frequency = 12)
  x <- as_tensor(list(window(months, 2020), months))
  expect_identical(x[, , 2], as_tensor(months))
  expect_identical(unname(x[, "u", 1]), c(NA, NA, 3, 4))
  expect_error(as_tensor(list(months, ts(first))), "cannot be aligned by time")

  skip_if_not_installed("xts")
  utc <- paris <- xts::xts(cbind(u = 1:6, v = 7:12), as.POSIXct("2024-01-01", "UTC") + 3600 * 0:5)
  xts::tzone(paris) <- "Europe/Paris"
  withr::local_timezone("Asia/Tokyo")
  x <- as_tensor(list(a = utc[-3, ], b = zoo::as.zoo(paris)[, 2:1]))
  expect_identical(x[, , "b"], as_tensor(utc))
  expect_identical(x[, , "a"], replace(as_tensor(utc), c(3, 9), NA))
  twice <- xts::xts(first, as.Date("2024-01-01") + c(0, 0))
  expect_identical(c(as_tensor(list(twice, twice))), c(first, first))
  days <- zoo::zoo(first, as.Date("2024-01-01") + 0:1)
  expect_error(as_tensor(list(utc, days)), "cannot be aligned by time")
})

test_that("every experiment in a list gives the same assay", {
  skip_if_not_installed("SummarizedExperiment")
  experiments <- function(...) lapply(list(...), SummarizedExperiment::SummarizedExperiment)
  assays <- list(counts = first, logcounts = -first)
  both <- experiments(assays, rev(assays))
  expect_message(x <- as_tensor(both), "\"counts\"")
  expect_identical(c(x), c(first, first))
  expect_identical(as_tensor(both, assay = 2), -x)
  expect_error(as_tensor(experiments(assays[1], assays[2])), "they share none")
})
