test_that("the modes with the most clusters are shown, and the largest panels kept", {
  fit <- known_fit(array(sin(1:3840), c(15, 16, 16)), list(c(1:14, 14), 1:16, c(1:15, 1)))
  layout <- grid_layout(fit, NULL, NULL)
  expect_identical(layout$shown, 2:3)
  expect_equal(c(layout$panels, layout$total), c(1:11, 14, 14))
})

test_that("bad choices of modes and slices are explained", {
  fit <- gene_fit()
  expect_error(grid_layout(fit, "gene", NULL), "two modes")
  expect_error(grid_layout(fit, 1:2, list(gene = 1)), "leave free")
  expect_error(grid_layout(fit, NULL, list(gene = 1, day = 1)), "leave free")
  expect_error(grid_layout(fit, NULL, "d1"), "named list")
  expect_error(grid_layout(fit, NULL, list(day = "d9")), "`day`.*\"d9\".*\"d1\", \"d2\"")
})

test_that("annotated modes are shown first, and then those with several slices picked", {
  expect_identical(grid_layout(gene_fit(), NULL, list(day = 1:2))$shown, c(1L, 3L))
  expect_identical(grid_layout(gene_fit(), NULL, NULL, preferred = 3L)$shown, c(1L, 3L))
})

test_that("trees and labels are switched for all modes or for some", {
  fit <- gene_fit()
  expect_identical(match_switch(NULL, fit, 1:2, NA), c(NA, NA))
  expect_identical(match_switch(FALSE, fit, 1:2, TRUE), c(FALSE, FALSE))
  expect_identical(match_switch("gene", fit, 2:1, TRUE), c(FALSE, TRUE))
  expect_error(match_switch(NA, fit, 1:2, TRUE, "trees"), "`trees` must be TRUE, FALSE or.*NA")
  expect_error(match_switch(3, fit, 1:2, TRUE, "trees"), "\"day\", but the plot shows \"gene\"")
})

test_that("a short mode gets a panel per slice if it has one cluster or was not judged", {
  panels <- function(fit, ...) grid_layout(fit, 1:2, NULL, ...)$total
  expect_equal(panels(noise_fit(c(6, 6, 4), c(2, 2, 1))), 4)
  expect_equal(panels(noise_fit(c(6, 6, 4), c(2, 2, 1)), of_blocks = TRUE), 1)
  expect_equal(panels(noise_fit(c(6, 6, 4, 5), c(2, 2, 1, 1))), 4)
  fit <- noise_fit(c(6, 6, 4), c(2, 2, 2))
  fit$structure[3] <- "undecided"
  expect_equal(panels(fit), 2)
  fit$stages$request$k <- NULL
  expect_identical(
    levels(grid_layout(fit, 1:2, NULL)$strips$panel), sprintf("mode3 #%d\n%d", c(1, 2, 1, 2), 1:4)
  )
})

test_that("a name in `at` picks every slice that has it", {
  x <- matrix(sin(1:15), 5, dimnames = list(gene = c("TP", "a", "TP", "b", "TP"), NULL))
  fit <- known_fit(x, list(c(1, 1, 2, 2, 2), 1:3))
  expect_identical(grid_layout(fit, NULL, list(gene = "TP"))$index[[1]], c(1L, 3L, 5L))
  expect_identical(fitted(fit, at = list(gene = c("b", "TP"))), fitted(fit)[c(4, 1, 3, 5), ])
})
