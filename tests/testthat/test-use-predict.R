named <- function(problem) {
  letter <- c(gene = "g", region = "r", time = "t")
  dimnames(problem$x) <- Map(paste0, letter, lapply(dim(problem$x), seq_len))
  problem
}
problem <- named(planted(c(20, 20, 20), c(8, 8), c(5, 5)))
old <- problem$x[1:45, , ]
new <- problem$x[46:60, , ]
fit <- coco(old)
expected <- setNames(first_seen(problem$clusters[[1]])[46:60], rownames(new))

test_that("new slices join their clusters, matched by name and with missing cells", {
  expect_identical(predict(fit, new), expected)
  expect_identical(predict(fit, aperm(new[, 16:1, ], c(3, 1, 2)), "gene"), expected)
  expect_identical(predict(fit, with_holes(new, 0.7)), expected)
  expect_identical(predict(fit, new[3, , ]), unname(expected[3]))
  expect_identical(predict(fit), fit$clusters$gene)
  expect_warning(found <- predict(fit, replace(new, slice.index(new, 1) == 2, NA)), "no observed")
  expect_identical(found, replace(expected, 2, NA))
})

test_that("a mismatch is named", {
  expect_error(predict(fit, new[, -3, ], "gene"), "lacks slices of mode \"region\": \"r3\"")
  expect_error(predict(fit, unname(new)[, -3, ], 1), "15 slices in mode \"region\".* has 16")
  expect_error(predict(fit, old), "Name it with `mode`")
  expect_error(predict(fit, array(1, rep(2, 4))), "fitted array has 3 modes")
  expect_warning(predict(coco(old[, -1, ]), new, 1), "ignored: \"r1\"")
})

test_that("the transformation is replayed", {
  counts <- planted_counts(c(30, 30), c(40, 40))
  fit <- coco(counts$x[1:40, ], transform = "counts")
  expect_equal(predict(fit, 50 * counts$x[41:60, ], 1), first_seen(counts$clusters[[1]])[41:60])
  expect_equal(augment(fit, counts$x[1:40, ], 1), augment(fit))
  expect_error(predict(fit, -counts$x, 1), "`newdata` has -")
  cars <- coco(mtcars, scale = 2, modes = 1)
  expect_equal(predict(cars, cbind(mtcars, make = "a")[1:5, ]), cars$clusters[[1]][1:5])
})

test_that("augment() lists the new cells", {
  cells <- augment(fit, newdata = new)
  expect_equal(cells$value, c(new))
  expect_equal(cells$.cluster_gene[1:15], unname(expected))
  expect_lt(sd(cells$.resid), 0.6)
})

test_that("fits of format 1 predict", {
  for (fit in format_1_fits()) expect_identical(predict(fit, fit$x, "gene"), fit$clusters$gene)
})

test_that("the fitted assay is used wherever it stands", {
  skip_if_not_installed("SummarizedExperiment")
  experiment <- function(...) SummarizedExperiment::SummarizedExperiment(list(...))
  fit <- coco(experiment(level = old))
  expect_identical(expect_silent(predict(fit, experiment(other = -new, level = new))), expected)
  expect_message(predict(fit, experiment(other = new)), "assay \"other\"")
})
