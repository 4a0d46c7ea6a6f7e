sites <- function(site) as_tensor(data.frame(site, day = seq_along(site), y = 1), value = "y")

test_that("keys that differ in the kind of space or in invisible marks share a slice", {
  x <- sites(c("North\u00a0Bay", "North Bay", "\ufeffNorth\u202fBay", "Cape\u00a0Cod"))
  expect_identical(rowSums(x, na.rm = TRUE), setNames(c(1, 3), c("Cape\u00a0Cod", "North Bay")))
  expect_identical(rownames(sites(factor(c("a\u200bb", "ab")))), "ab")
})

test_that("composed and decomposed letters share a slice, and other accents do not", {
  x <- sites(c("Zu\u0308rich", "Z\u00fcrich", "Zurich", "\u1112\u1161\u11ab", "\ud55c"))
  expect_identical(rownames(x), c("Zurich", "Z\u00fcrich", "\ud55c"))
  expect_identical(unname(rowSums(x, na.rm = TRUE)), c(1, 2, 2))
})

test_that("the advice for keys that nearly match merges them", {
  key <- c("North  Bay\u00a0", "north bay")
  advice <- tryCatch(sites(key), warning = conditionMessage)
  expect_identical(eval(str2lang(sub(".*use `(.*)`.*", "\\1", advice))), rep("north bay", 2))
})

test_that("names in an undeclared encoding draw a warning, and can then be printed", {
  skip_if_not(l10n_info()[["UTF-8"]])
  x <- matrix(c(1, 2, 4, 3), 2, dimnames = list(c("Z\xfcrich", "Bern"), c("a", "b")))
  expect_warning(fit <- coco(x), "Z<fc>rich.*fileEncoding")
  expect_output(print(summary(fit)), "Z<fc>rich")
  expect_warning(expect_identical(colnames(check_array(as.data.frame(t(x))))[1], "Z<fc>rich"))
  Encoding(rownames(x)) <- "latin1"
  expect_identical(rownames(expect_silent(check_array(x)))[1], "Z\u00fcrich")
})

test_that("every invisible mark is ignored", {
  expect_identical(rownames(sites(c("\u2066Oslo\u2069", "Oslo", "Os\u034flo\u061c"))), "Oslo")
})

test_that("UTF-8 that is not declared is read in the C locale", {
  withr::local_locale(LC_CTYPE = "C")
  expect_identical(charToRaw(rownames(sites("Z\xc3\xbcrich"))), charToRaw("Z\u00fcrich"))
})

test_that("characters that are invisible alone but change what is drawn keep keys apart", {
  flag <- function(land) intToUtf8(c(0x1F3F4, 0xE0000 + utf8ToInt(land), 0xE007F))
  astronaut <- c(0x1F469, 0x200D, 0x1F680)
  keys <- c(flag("gbeng"), flag("gbsct"), intToUtf8(astronaut), intToUtf8(astronaut[-2]))
  expect_setequal(rownames(expect_silent(sites(keys))), keys)
  expect_identical(rownames(sites(c("Oslo\u200d", "Oslo"))), "Oslo")
})
