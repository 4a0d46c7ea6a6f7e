shops <- shop_table()
fit_mixed <- function(x, ...) coco(x, transform = "mixed", ...)
coded <- function(x) as_tables(x, "mixed")$x
fit <- fit_mixed(shops)

test_that("every class of column is coded, and the clusters are read in its terms", {
  expect_equal(unname(fit$clusters[[1]]), rep(1:2, 40))
  means <- coef(fit, units = "original")
  expect_equal(colnames(means), c(
    "area", "site is mall", "site is street", "owner is chain", "owner is family",
    "owner is trust", "parking is FALSE", "parking is TRUE", "price", "opened"
  ))
  expected <- with(shops, cbind(area, site == "mall", as.integer(price), as.double(opened)))
  expect_equal(unname(means[, c(1, 2, 9, 10)]), unname(rowsum(expected, rep(1:2, 40)) / 40))
  expect_identical(unname(means[, "owner is chain"]), c(1, 0))
  markers <- subset(coco_markers(fit, n = Inf), cluster == 1)
  expect_equal(markers$slice[1], "owner is chain")
  expect_equal(grep("site", markers$slice, value = TRUE), "site is mall")
  expect_true("site is street" %in% subset(coco_markers(fit, 1, Inf, "down"), cluster == 1)$slice)
})

test_that("units, classes and spellings do not matter", {
  other <- transform(shops,
    area = paste(area * 10.76 + 5), site = paste0(site, c("", " ")), owner = factor(owner),
    opened = as.POSIXct(opened)
  )
  expect_equal(fit_mixed(other)$x, fit$x, ignore_attr = TRUE)
  expect_equal(coded(transform(shops, opened = paste(opened))), coded(shops))
  expect_equal(unname(coded(unname(shops))), unname(coded(shops)))
  waits <- data.frame(wait = as.difftime(c(1, 5, 2), units = "hours"), unused = factor(1, 1:2))
  expect_equal(unname(coded(waits)), cbind(c(1, 5, 2), 1))
  skip_if_not_installed("tibble")
  expect_equal(fit_mixed(tibble::as_tibble(shops))$x, fit$x)
})

test_that("missing values, blanks and repeated names are read", {
  holes <- shops
  holes$site[1:3] <- NA
  holes$owner[4:5] <- c("", "N/A")
  holes$area[6] <- NA
  expect_equal(unname(rowSums(is.na(coded(holes)))[1:7]), c(2, 2, 2, 3, 3, 1, 0))
  expect_equal(fit_mixed(holes)$clusters[[1]], fit$clusters[[1]])
  expect_equal(colnames(coded(cbind(shops[1], shops[1]))), c("area", "area.1"))
  expect_equal(max(fit_mixed(cbind(shops, country = "one", floors = 1))$clusters[[1]]), 2)
})

test_that("identifiers and empty columns are named and left out", {
  more <- cbind(shops, name = paste("shop", 1:80), shop_id = 180:101, X = 1:80, notes = NA)
  expect_message(x <- coded(more), "`name`.*`shop_id`.*`X`.*`notes` \\(empty\\)")
  expect_equal(x, coded(shops))
  expect_error(fit_mixed(more["name"]), "no column to cluster by")
})

test_that("what cannot be coded is refused with the fix", {
  expect_error(fit_mixed(as.matrix(mtcars)), "needs a data frame")
  expect_error(fit_mixed(shops[0, ]), "empty")
  expect_error(fit_mixed(transform(shops, area = c("12 m2", area[-1]))), "`area`.*row 1")
  expect_error(fit_mixed(transform(shops, area = c(Inf, area[-1]))), "`area` is infinite in row 1")
  expect_error(fit_mixed(transform(shops, area = I(as.list(area)))), "Unnest")
  expect_error(fit_mixed(shops, scale = 2), "weighed already")
})

test_that("new rows are coded as the fitted ones were", {
  new <- shop_table(20, seed = 2)
  expect_equal(predict(fit, new), rep(1:2, 10))
  expect_equal(predict(fit, shops), fit$clusters[[1]])
  expect_equal(predict(fit, cbind(rev(new), id = "x")), rep(1:2, 10))
  expect_equal(predict(fit, new[c("owner", "area")]), rep(1:2, 10))
  expect_equal(predict(fit, droplevels(new[2, ])), c("2" = 2))
  expect_equal(augment(fit, transform(new, opened = as.POSIXct(opened))), augment(fit, new))
  expect_error(predict(fit, transform(new, site = "pier")), "`site`.*not seen.*pier.*mall")
  expect_error(predict(fit, mtcars), "none of the variables")
  expect_error(predict(fit, new, mode = 2), "only new samples")
})

test_that("parts of a mixed table are fitted again", {
  expect_gt(tidy(coco_stability(fit, 4), "clusters")$stability[1], 0.85)
  inside <- coco_split(fit, 1, 1)
  expect_equal(names(inside$clusters[[1]]), paste(seq(1, 79, by = 2)))
  expect_true(all(coef(inside, "original")[, "owner is chain"] == 1))
  expect_length(predict(inside, shops[1:2, ]), 2)
})
