test_that("summary() lists the members of each cluster", {
  result <- summary(gene_fit())
  expect_identical(result$members$gene, list(`1` = c("a", "c"), `2` = c("b", "d")))
  expect_output(print(result), "Clusters of tissue\n  1 \\(2\\)  lung, skin\n  2 \\(1\\)  gut")
})

test_that("co-clusters are ranked by their share of the variation between them", {
  cells <- na.omit(augment(gene_fit()))
  block <- interaction(cells[startsWith(names(cells), ".cluster")])
  squares <- as.vector(tapply((cells$.fitted - mean(cells$value))^2, block, sum))
  expected <- sort(squares / sum(squares), decreasing = TRUE)
  expect_equal(summary(gene_fit())$coclusters$share, expected)
  expect_equal(summary(gene_fit(unit = 1e200), n = 3)$coclusters$share, expected[1:3])
  expect_equal(summary(gene_fit(unit = 0))$coclusters$share, rep(0, 8))
})

test_that("many clusters and many members are cut short, with their number", {
  lines <- capture.output(summary(noise_fit(c(600, 2), c(12, 1)), n = 2))
  expect_match(lines, "1 \\(50\\)  1, 13, 25.* and \\d+ more$", all = FALSE)
  expect_match(lines, "and 10 more clusters", all = FALSE)
  expect_lte(max(nchar(lines)), 80)
})
