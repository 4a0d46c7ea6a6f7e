test_that("the modes with the most clusters are shown, and the largest panels kept", {
  layout <- grid_layout(noise_fit(c(15, 16, 16), c(14, 16, 15)), NULL, NULL, most_panels = 1)
  expect_identical(layout$shown, 2:3)
  expect_equal(c(layout$panels, layout$total), c(1, 14))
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
