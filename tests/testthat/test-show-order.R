test_that("the order is that of the tree's leaves, with names", {
  fit <- gene_fit()
  expect_identical(coco_order(fit), list(
    gene = c(a = 1L, c = 3L, b = 2L, d = 4L), tissue = c(lung = 1L, skin = 2L, gut = 3L),
    day = c(d1 = 1L, d2 = 2L, d3 = 3L)
  ))
  fit <- coco(scale(mtcars), k = 3, modes = 1)
  expect_identical(unname(coco_order(fit)[[1]]), as.hclust(fit, 1, "clusters")$order)
  expect_identical(unname(coco_order(fit)[[2]]), 1:11)
  expect_error(coco_order(mtcars), "`fit` must be")
})

test_that("hours keep their order, though night is like night", {
  order_of <- function(names, clusters) {
    x <- matrix(rep(c(0, 9, 1), each = 4) + sin(1:12) / 3, dimnames = list(names, NULL))
    unname(coco_order(known_fit(x, list(clusters, 1)))[[1]])
  }
  hours <- sprintf("%d:00", seq(0, 22, 2))
  expect_identical(order_of(hours, rep(1:3, each = 4)), 1:12)
  expect_identical(order_of(hours, rep(c(1, 2, 1), each = 4)), c(1:4, 9:12, 5:8))
  free <- order_of(state.name[1:12], rep(1:3, each = 4))
  expect_equal(diff(range(match(c(1:4, 9:12), free))), 7)
})

test_that("an order is read from numbers, dates and the calendar, and not from other names", {
  ordered <- list(
    c("-10", "-2", "0.5", "3"), c("t9", "t10", "t11"), c("2020-12-31", "2021-01-01"), paste(5:1),
    c("06-08", "08-10"), c("Nov", "Dec", "Jan"), c("sunday", "monday"), LETTERS,
    paste("Day", 1:3), paste0("week_", 1:3), paste0(c(1, 10), " mg"), paste0("X", 1990:1992),
    paste0("2001 Q", 1:4), paste0("hours", 0:2), paste0(c(5, 10), "_min")
  )
  for (labels in ordered) expect_true(has_order(labels))
  unordered <- list(
    c("S1", "S2", "S1 Trimer"), c("g2", "g1", "g3"), c("Jan", "Mar", "Feb"), state.name,
    c("x", "x1"), c("1", NA), c("id", "id"), paste0("OTU", c(3, 76, 90)), paste0("gene_", 1:9),
    paste0("X", 1:5), paste0(1000:1003, "_at"), sprintf("ENSG%011d", 1:3), paste0("P", 1:3, "_day1")
  )
  for (labels in unordered) expect_false(has_order(labels))
})
