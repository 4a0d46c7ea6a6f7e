labelled <- matrix(c(1, 0, 3, 0, 5, 6), 2, dimnames = list(c("a", "b"), c("u", "v", "w")))

test_that("base classes become a plain double array with their dimnames", {
  expect_identical(check_array(labelled), labelled)
  expect_identical(check_array(array(1:8, c(2, 2, 2))), array(as.double(1:8), c(2, 2, 2)))
  expect_identical(check_array(labelled > 0), (labelled > 0) + 0)
  expect_identical(check_array(as.data.frame(labelled)), labelled)
  expect_identical(check_array(structure(labelled, note = "dropped")), labelled)
  expect_identical(check_array(ts(diag(2), names = NULL)), diag(2), ignore_attr = "dimnames")

  counts <- array(as.double(Titanic), dim(Titanic), dimnames(Titanic))
  expect_identical(check_array(Titanic), counts)
  expect_identical(check_array(ftable(Titanic)), counts)
  expect_identical(check_array(xtabs(Freq ~ ., as.data.frame(Titanic))), counts)
})

test_that("Matrix objects, tensors and tibbles are accepted", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("rTensor")
  skip_if_not_installed("tibble")
  expect_identical(check_array(Matrix::Matrix(labelled, sparse = TRUE)), labelled)
  expect_identical(check_array(Matrix::Matrix(labelled, sparse = FALSE)), labelled)
  expect_equal(check_array(Matrix::Diagonal(3)), diag(3), ignore_attr = "dimnames")
  expect_identical(check_array(rTensor::as.tensor(iris3)), iris3)
  expect_equal(check_array(tibble::as_tibble(labelled)), labelled, ignore_attr = "dimnames")
})

test_that("a plain array is not copied", {
  skip_if_not(capabilities("profmem"))
  x <- array(sqrt(1:24), 2:4)
  expect_identical(tracemem(check_array(x)), tracemem(x))
})

test_that("missing cells, extreme values and short modes pass unchanged", {
  x <- array(c(NA, NaN, 1e200, -1e-200), c(2, 1, 2))
  expect_identical(check_array(x), x)
})

test_that("what is not an array of numbers is refused with the fix", {
  expect_error(check_array(1:3, "y"), "`y` must be a matrix.*1:3", class = "coco_error")
  expect_error(check_array(table(1:3)), "two modes or more")
  expect_error(check_array(NULL), "not NULL")
  expect_error(check_array(list()), "two modes or more")
  expect_error(check_array(matrix("a")), "not text values.*as_tensor")
  expect_error(check_array(matrix(1i)), "complex.*Mod")
  expect_error(check_array(matrix(list(1))), "not list values")
  expect_error(check_array(structure(factor(1:4), dim = c(2, 2))), "not factor values")
})

test_that("64-bit integers are read by their values", {
  skip_if_not_installed("bit64")
  large <- bit64::as.integer64(c(3, 2^40))
  expect_identical(check_array(data.frame(a = large)), cbind(a = c(3, 2^40)))
  dim(large) <- 1:2
  expect_identical(check_array(large), rbind(c(3, 2^40)))
  expect_warning(check_array(unclass(large)), "lost its class")
})

test_that("a column that is not numeric is named", {
  expect_error(check_array(iris), "`Species` \\(factor\\).*as_tensor")
  mixed <- data.frame(id = "a", day = as.Date("2020-01-01"), y = 1)
  expect_error(check_array(mixed), "these do not: `id` \\(text\\), `day` \\(Date\\)")
})

test_that("empty, wholly missing and infinite data are refused", {
  expect_error(check_array(array(0, c(2, 0, 3))), "empty.*2 x 0 x 3")
  expect_error(check_array(data.frame()), "empty")
  expect_error(check_array(matrix(NA, 2, 2)), "Every cell of `x` is missing")
  expect_error(check_array(matrix(c(1, NA, -Inf, Inf), 2)), "2 infinite.*-Inf at \\[1, 2\\]")
  expect_error(check_array(matrix(Inf, 2, 2)), "4 infinite")
})

test_that("modes get distinct, non-empty names", {
  named <- function(...) array(0, c(1, 1, 1), setNames(list("a", "b", "c"), c(...)))
  expect_identical(mode_names(diag(2)), c("mode1", "mode2"))
  expect_identical(mode_names(named("gene", "", NA)), c("gene", "mode2", "mode3"))
  expect_identical(mode_names(named("city", "city", "day")), c("city", "city_1", "day"))
})
