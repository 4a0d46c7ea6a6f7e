mice <- mouse_tables()
groups <- stats::setNames(rep(1:4, 12), rownames(mice$genes))
fit <- coco(coco_bind(mice))
expect_groups <- function(found) {
  testthat::expect_equal(agreement(unname(found), unname(groups[names(found)])), 1)
}

test_that("samples are matched by name, and may be absent", {
  expect_groups(fit$clusters[[1]])
  bound <- coco_bind(list(genes = mice$genes[-1, ], fats = mice$fats[c(48:3, 1), ]))
  expected <- cbind(mice$genes, mice$fats)
  expected[1, 1:60] <- expected[2, 61:68] <- NA
  expect_equal(bound$x[names(groups), ], expected, ignore_attr = TRUE)
  expect_output(print(bound), "2 tables on 48 samples.*genes +47 +60")
  expect_groups(coco(bound)$clusters[[1]][names(groups)[-(1:2)]])
})

test_that("a column may name the samples of a data frame", {
  keyed <- function(x, ...) data.frame(..., x, row.names = NULL)[sample(48), ]
  withr::local_seed(1)
  by_text <- coco_bind(lapply(mice, keyed, mouse = names(groups)))
  by_number <- coco_bind(lapply(mice, keyed, mouse_id = 1:48 * 1e5))
  expect_equal(by_text$x[names(groups), ], coco_bind(mice)$x)
  expect_equal(by_number$x[paste0(1:48, "00000"), ], coco_bind(mice)$x, ignore_attr = TRUE)
  skip_if_not_installed("tibble")
  tibbles <- lapply(mice, tibble::as_tibble, rownames = "mouse")
  expect_equal(coco_bind(tibbles)$x, coco_bind(mice)$x)
})

test_that("tables may be one, unnamed, turned, arrays, or in other units", {
  expect_equal(max(coco(coco_bind(mice["fats"]))$clusters[[1]]), 2)
  expect_equal(tidy(coco(coco_bind(unname(mice))), "tables")$table, c("table1", "table2"))
  expect_equal(colnames(coco_bind(lapply(mice, unname))$x)[60:61], c("genes: 60", "fats: 1"))
  twice <- coco_bind(list(a = mice$fats, a = mice$fats))
  expect_equal(colnames(twice$x)[c(1, 9)], c("a: f1", "a_1: f1"))
  expect_equal(coco_bind(list(genes = mice$genes, fats = t(mice$fats)), 1:2)$x, coco_bind(mice)$x)
  expect_equal(coco(coco_bind(Map(`*`, mice, c(1e-6, 1e6))))$x, fit$x)

  turned <- coco(coco_bind(lapply(mice, t), mode = 2))
  expect_equal(coef(turned, "original"), t(coef(fit, "original")), ignore_attr = TRUE)
  expect_equal(tidy(turned, "tables"), tidy(fit, "tables"), tolerance = 1e-6)
  expect_equal(coco_markers(turned, 2)[-2], coco_markers(fit, 1)[-2])
  expect_groups(predict(turned, lapply(mouse_tables(8, 2), t)))

  labels <- list(mouse = names(groups), fat = c("a", "b", "c", "d"), day = 1:2)
  cube <- aperm(array(mice$fats, c(48, 4, 2), labels), c(2, 3, 1))
  bound <- coco_bind(list(genes = mice$genes, fats = cube), list(fats = "mouse"))
  expect_equal(bound$x[, "b:2"], mice$fats[, 6])
})

test_that("counts and mixed tables keep their own transformation, and samples can be adjusted", {
  withr::local_seed(1)
  tables <- list(
    reads = array(rpois(48 * 60, runif(48, 1, 5) * exp(mice$genes / 2)), c(48, 60)),
    chart = `rownames<-`(shop_table(48), names(groups))
  )
  rownames(tables$reads) <- names(groups)
  both <- coco(coco_bind(tables, transform = c("counts", "mixed")), k = c(4, NA))
  expect_groups(both$clusters[[1]])
  expect_equal(predict(both, lapply(tables, head)), head(both$clusters[[1]]))
  expect_setequal(coco_markers(both, n = Inf)$table, names(tables))
  expect_s3_class(coco_split(both, 1, 1:2), "coco_fit")

  batch <- rep(c("a", "b"), each = 24)
  shifted <- lapply(mice, function(x) x + 10 * sd(x) * (batch == "a"))
  adjusted <- coco(coco_bind(shifted), adjust = list(mode1 = batch))
  expect_groups(adjusted$clusters[[1]])
  new <- lapply(mouse_tables(8, 2), function(x) x + 10 * sd(x))
  expect_equal(predict(adjusted, new, adjust = list(mode1 = rep("a", 8))), groups[1:8])
})

test_that("tables that cannot be bound are refused with the fix", {
  with_fats <- function(fats, ...) coco_bind(list(genes = mice$genes, fats = fats), ...)
  expect_error(coco_bind(mtcars), "must be a list")
  expect_error(with_fats(unname(mice$fats)), "tables\\$fats.*no names")
  expect_error(with_fats(t(mice$fats)), "shares no sample.*`mode`")
  expect_error(with_fats(mice$fats[c(1, 1:48), ]), "more than once")
  expect_error(with_fats(data.frame(id = c(1, 1, 2), fat = 1:3)), "`id`.*more than once")
  expect_error(coco_bind(list(diag(3), diag(4))), "has 4 slices")
  expect_error(with_fats(data.frame(mice$fats, sex = gl(2, 24))), "`sex`.*mixed")
  expect_error(with_fats(mice$fats, transform = c(lipids = "counts")), "The tables are")
  expect_error(coco(with_fats(mice$fats, transform = c(fats = "counts"))), "raw counts")
  expect_error(with_fats(new_precise(mice$fats, mice$fats^2)), "carries a precision")
  expect_error(tidy(coco(diag(3)), "tables"), "coco_bind")
})

test_that("a table's share is its part of the squares between the clusters", {
  between <- colSums(rowsum(fit$x, fit$clusters[[1]])^2 / 12)
  share <- c(sum(between[1:60]), sum(between[61:68])) / sum(between)
  expect_equal(tidy(fit, "tables"), data.frame(table = names(mice), slices = c(60, 8), share))
  expect_equal(tidy(coco_select(fit, k = c(1, NA)), "tables")$share, c(NA_real_, NA))
})

test_that("new samples come as a list or bound, whole or in part", {
  new <- mouse_tables(8, seed = 2)
  placed <- groups[1:8]
  expect_equal(predict(fit, new), placed)
  expect_equal(predict(fit, coco_bind(rev(new))), placed)
  expect_equal(predict(fit, list(genes = new$genes[, 40:1], fats = new$fats[8:1, ])), placed)
  expect_equal(predict(fit, lapply(new, `colnames<-`, NULL)), placed)
  frames <- lapply(new, function(x) data.frame(id = "m3", t(x[3, ]), sex = factor("f")))
  expect_equal(predict(fit, frames), placed[3])
  expect_equal(predict(fit, new["genes"]) > 2, placed > 2)
  expect_error(predict(fit, new$genes), "list of tables.*genes")
  expect_error(predict(fit, list(lipids = new$fats)), "lipids.*fats")
  expect_error(predict(fit, list(fats = new$genes)), "none of the variables")
})

test_that("parts of bound tables are fitted again", {
  expect_gt(min(tidy(coco_stability(fit, 3), "clusters")$stability[1:4]), 0.85)
  inside <- coco_split(fit, 1, 1:2)
  expect_groups(inside$clusters[[1]])
  expect_gt(tidy(inside, "tables")$share[2], 0.9)
  module <- coco_split(fit, "variable", fit$clusters$variable[["f1"]])
  expect_length(predict(module, mouse_tables(8, 2)), 8)
})
