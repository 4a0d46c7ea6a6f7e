test_that("the levels list what coco_select() returns", {
  fit <- coco(iris[1:4], modes = 1)
  levels <- coco_levels(fit)
  expect_named(levels, c("mode", "k", "score", "explained", "smallest", "selected", "level"))
  expect_equal(levels$k[levels$selected], counts_of(fit)[1])
  expect_equal(max(levels$k[!is.na(levels$level)]), max(coco_clusters(fit, 2)[[1]]))
  for (k in c(3, 7, 40)) {
    other <- coco_select(fit, k = k)
    own <- subset(coco_levels(other), selected)
    expect_equal(c(own$k, own$smallest), c(k, min(table(other$clusters[[1]]))))
    if (k < 40) expect_equal(own$score, levels$score[k])
  }
})

test_that("every mode has one selected level, in any fit", {
  fits <- c(format_1_fits(), list(coco(iris3, gamma = 500), coco(matrix(1, 1, 3))))
  for (fit in fits) expect_equal(with(coco_levels(fit), k[selected]), counts_of(fit))
  skip_if_not_installed("ggplot2")
  for (fit in fits) {
    lines <- drawn(ggplot2::autoplot(fit, "levels"), "GeomVline")[[1]]
    expect_equal(lines$xintercept, counts_of(fit))
  }
})

test_that("a listed level is the one that its count selects, copies included", {
  x <- as.matrix(iris[c(1:150, 1:20, 101:105), 1:4])
  fit <- coco(x, modes = 1)
  listed <- subset(coco_levels(fit), k %in% 2:6)
  smallest <- function(k) min(tabulate(coco_select(fit, k = k)$clusters[[1]]))
  expect_equal(listed$smallest, vapply(listed$k, smallest, 1L))
})
