layers <- c(
  "base", "array", "input", "lowrank", "cells", "modes", "choice", "convex", "fit", "use", "show",
  "study"
)

# Every top-level definition in R/, with its `layer` and the names that its code `uses`.
definitions <- function() {
  folder <- testthat::test_path("..", "..", "R")
  files <- setdiff(dir(folder, "[.]R$"), c("RcppExports.R", "cvxcoclust-package.R"))
  testthat::skip_if(length(files) == 0, "The source is not at hand.")
  do.call(c, lapply(files, function(file) {
    code <- as.list(parse(file.path(folder, file), encoding = "UTF-8"))
    code <- Filter(function(call) is.call(call) && identical(call[[1]], quote(`<-`)), code)
    lapply(code, function(call) {
      list(
        name = paste(call[[2]]), file = file, layer = match(sub("[-.].*", "", file), layers),
        uses = codetools::findGlobals(as.function(list(call[[3]]))), text = deparse1(call)
      )
    })
  }))
}

test_that("every file has a prefix, and calls only those before it", {
  skip_if_not_installed("codetools")
  all <- definitions()
  layer <- vapply(all, `[[`, 1L, "layer")
  names(layer) <- vapply(all, `[[`, "", "name")
  expect_false(anyNA(layer))
  expect_identical(names(layer)[duplicated(names(layer))], character())
  upward <- unlist(lapply(all, function(own) {
    sprintf("%s uses %s", own$name, names(which(layer[own$uses] > own$layer)))
  }))
  expect_identical(upward, character())
})

test_that("one layer knows the forms of an array, and one file the old formats of a fit", {
  skip_if_not_installed("codetools")
  all <- definitions()
  files_with <- function(pattern) {
    unique(vapply(Filter(function(own) grepl(pattern, own$text), all), `[[`, "", "file"))
  }
  expect_match(files_with("coco_(lazy|entries|chunks)"), "^array-")
  expect_identical(files_with("format_version *[=<>]+ *[0-9]+ "), "fit-migrate.R")
})
