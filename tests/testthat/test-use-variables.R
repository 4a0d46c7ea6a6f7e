gene_values <- function(given, fit = gene_fit()) {
  unname(match_annotation(list(gene = given), fit)[[1]]$values)
}

test_that("entries are matched by name where there are names, and else by position", {
  expect_identical(gene_values(c(d = 4, z = 9, b = 2, a = 1, c = NA)), c(1, 2, NA, 4))
  expect_identical(gene_values(data.frame(u = 4:1, row.names = letters[4:1])), c(1, 2, 3, 4))
  expect_identical(gene_values(data.frame(u = 1:9)[c(9, 2, 4, 1), , drop = FALSE]), c(9, 2, 4, 1))
  expect_identical(gene_values(c(1, Inf, 3, 2)), c(1, NA, 3, 2))
  unnamed <- match_annotation(list(mode2 = c(z = 1, y = 2)), noise_fit(3:2, 1:2))
  expect_identical(unnamed[[1]]$values, c(1, 2))
})

test_that("each column makes a bar, and a factor keeps the order of the levels it uses", {
  stage <- factor(c("late", "early", "late"), c("none", "late", "early"))
  known <- list(day = data.frame(stage, fed = c(TRUE, NA, FALSE)), tissue = NULL, gene = 1:4)
  bars <- match_annotation(known, gene_fit())
  expect_identical(vapply(bars, `[[`, "", "title"), c("stage", "fed", "gene"))
  expect_identical(vapply(bars, `[[`, 1L, "mode"), c(3L, 3L, 1L))
  expect_identical(levels(bars[[1]]$values), c("late", "early"))
})

test_that("a mismatch is named", {
  expect_error(match_annotation(1:4, gene_fit()), "list named by mode.*\"gene\"")
  expect_error(match_annotation(data.frame(gene = 1:4), gene_fit()), "list named by mode")
  expect_error(match_annotation(list(genes = 1:4), gene_fit()), "\"genes\".*\"gene\"")
  expect_error(gene_values(1:3), "`annotation\\$gene`.*3 slices.*has 4", class = "coco_error")
  expect_error(gene_values(c(a = 1, B = 2, c = 3, d = 4)), "lacks.*: \"b\".*\"B\"")
  expect_error(gene_values(c(a = 1, a = 2, b = 2, c = 3, d = 4)), "more than once: \"a\"")
  expect_error(gene_values(diag(4)), "data frame")
})

test_that("dates and times are measurements", {
  fit <- noise_fit(c(40, 2), c(2, 1))
  days <- replace(1:40 + 50 * fit$clusters[[1]], 3, NA)
  expected <- coco_associate(fit, list(mode1 = days))
  for (times in list(.Date(days), .POSIXct(86400 * days, "UTC"), .difftime(days, "days"))) {
    variable <- new_variable(times, "mode1", 1L)
    expect_identical(associate_variable(variable, fit), expected)
  }
  fit$adjust <- list(mode1 = data.frame(visit = .Date(days)))
  expect_true(associate_variable(variable, fit)$adjusted)
})
