cells <- matrix(c(1, 0, 3, 0, 5, 6), 3, dimnames = list(c("a", "b", "c"), c("u", "v")))

test_that("a SummarizedExperiment gives its first assay, still sparse until it is made dense", {
  skip_if_not_installed("SummarizedExperiment")
  skip_if_not_installed("Matrix")
  experiment <- SummarizedExperiment::SummarizedExperiment
  both <- experiment(list(a = cells, b = -cells))
  expect_message(expect_identical(check_array(both), cells), "assay \"a\"")
  sparse <- experiment(list(Matrix::Matrix(cells, sparse = TRUE)))
  expect_s4_class(unwrap_container(sparse, "x"), "dgCMatrix")
  expect_identical(check_array(sparse), cells)
  expect_error(check_array(experiment()), "no assay")
})

test_that("time series keep their times", {
  months <- ts(cells, start = c(2019, 12), frequency = 12)
  expect_identical(rownames(check_array(months)), c("Dec 2019", "Jan 2020", "Feb 2020"))
  expect_identical(rownames(check_array(ts(cells, 2000.75, frequency = 4)))[2], "2001 Q1")
  expect_identical(rownames(check_array(ts(cells, 1999))), c("1999", "2000", "2001"))

  skip_if_not_installed("xts")
  days <- as.Date("2020-01-31") + 0:2
  dated <- `rownames<-`(cells, c("2020-01-31", "2020-02-01", "2020-02-02"))
  expect_identical(check_array(xts::xts(cells, days)), dated)
  expect_identical(check_array(zoo::zoo(cells, days)), dated)
  hours <- as.POSIXct("2020-01-01 09:00", tz = "UTC") + 3600 * 0:2
  expect_identical(rownames(check_array(xts::xts(cells, hours)))[2], "2020-01-01 10:00:00")
})

test_that("a missing package is named with an installer that has it", {
  expect_error(check_installed("absent.one", "This"), "`install.packages\\(\"absent.one\"\\)`")
  foreign <- structure(list(), class = structure("Thing", package = "absent.one"))
  expect_error(check_array(foreign), "class Thing.*BiocManager::install\\(\"absent.one\"\\)")
})

test_that("an assay is picked by name or number", {
  skip_if_not_installed("SummarizedExperiment")
  both <- SummarizedExperiment::SummarizedExperiment(list(a = cells, b = -cells))
  expect_identical(expect_silent(as_tensor(both, assay = "b")), -cells)
  expect_identical(as_tensor(both, assay = 2), -cells)
  expect_identical(as_tensor(list(both, both), assay = "b")[, , 2], -cells)
  expect_message(as_tensor(both, assay = NULL), "assay \"a\"")
  for (assay in list("c", 3, 1:2, NA)) {
    expect_error(as_tensor(both, assay = assay), "`assay` must pick one.*\"a\", \"b\"")
  }
  expect_error(as_tensor(cells, assay = 1), "`data` has 0")
  expect_error(as_tensor(both, fill = 0, assay = 1), "must be a data frame")
})

test_that("an ExpressionSet gives its expression values", {
  skip_if_not_installed("Biobase")
  expect_identical(expect_silent(as_tensor(Biobase::ExpressionSet(cells))), cells)
  both <- Biobase::ExpressionSet(Biobase::assayDataNew(calls = -cells, exprs = cells))
  expect_message(expect_identical(as_tensor(both), cells), "\"exprs\"")
  expect_identical(as_tensor(both, assay = "calls"), -cells)
})
