for (package in c("bit64", "haven", "zoo")) skip_if_not_installed(package)

classed <- list(
  function(x) `names<-`(bit64::as.integer64(x), names(x)),
  function(x) haven::labelled(x, c(none = 0)),
  function(x) haven::labelled_spss(x, c(refused = 99), na_values = 99),
  function(x) zoo::zoo(bit64::as.integer64(x)),
  function(x) as.difftime(x, units = "days"),
  I
)
x <- round(10 * planted(c(6, 6), c(4, 4))$x)
fit <- coco(x)

test_that("classed numbers are read by their values as data", {
  for (as_class in classed) {
    long <- data.frame(a = c(1, 1, 2), b = c(1, 2, 1), y = 0)
    long[] <- lapply(list(c(-2, -2, 10), c(1, 2, 1), c(5, -6, 7)), as_class)
    expected <- matrix(c(5, 7, -6, 3), 2, dimnames = list(a = c("-2", "10"), b = c("1", "2")))
    expect_identical(as_tensor(long, value = "y", fill = as_class(3)), expected)
    expect_identical(check_array(long)[, "y"], c(5, -6, 7))
    expect_identical(predict(fit, as_class(unname(x[12, ])), 1), unname(fit$clusters[[1]][12]))
    expect_identical(match_facts(as_class(c(4, -5)), NULL, 2, "y", "m")$m, c(4, -5))
    expect_equal(adjusted_rand(as_class(c(-1, -1, -2, -2)), c(1, 1, 2, 2)), 1)
    edges <- chain(3, 2)
    edges[] <- lapply(edges, function(column) as_class(as.double(column)))
    expect_equal(as_coco_weights(list(edges, NULL))$graphs[[1]], chain(3, 2))
  }
})

test_that("classed numbers are read by their values as arguments", {
  for (as_class in classed) {
    expect_equal(counts_of(coco_select(fit, k = as_class(c(3, 2)))), c(3, 2))
    expect_identical(coco_solve(x, as_class(5))$gamma, 5)
    expect_identical(coco_markers(fit, as_class(2), as_class(3)), coco_markers(fit, 2, 3))
    part <- stats::setNames(list(as_class(c(2, 5))), names(fit$clusters)[1])
    expect_identical(fitted(fit, at = part), fitted(fit)[c(2, 5), ])
    expect_identical(coco_control(memory = as_class(1e9))$memory, 1e9)
    expect_identical(coco_weights(x, rank = as_class(2))$rank, c(2L, 2L))
  }
  expect_error(coco_markers(fit, n = classed[[3]](99)), "`n` must be.*not NA")
})

test_that("shape, names and declared missing values survive", {
  expect_identical(as_plain(classed[[3]](c(a = 1, b = 99))), c(a = 1, b = NA))
  expect_identical(as_plain(haven::labelled_spss(c("a", "?"), na_values = "?")), c("a", NA))
  square <- `dim<-`(bit64::as.integer64(c(4, -1, NA, 2)), c(2, 2))
  expect_identical(unname(as_tensor(zoo::zoo(square))), matrix(c(4, -1, NA, 2), 2))
  stacked <- as_tensor(list(zoo::zoo(square), zoo::zoo(square, 2:3)))
  expect_identical(unname(stacked[, 1, ]), cbind(c(4, -1, NA), c(NA, 4, -1)))
  ids <- data.frame(a = classed[[2]](4e15 + 0:1), b = 1, y = 1:2)
  expect_identical(rownames(as_tensor(ids, value = "y")), paste0("400000000000000", 0:1))
})
