# A counter in a variable would be part of the method's fingerprint.
count_call <- function() {
  calls <- getOption("study_test_calls") + 1
  options(study_test_calls = calls)
  calls
}

test_that("an interrupted study resumes where it stopped", {
  cache <- withr::local_tempdir()
  withr::local_options(study_test_calls = 0)
  counted <- list(guess = function(x) {
    calls <- count_call()
    if (calls == 5) signalCondition(structure(list(), class = c("interrupt", "condition")))
    guess(x)
  })
  expect_null(tryCatch(toy_study(counted, cache = cache), interrupt = function(e) NULL))
  expect_length(dir(cache), 4)
  expect_equal(toy_study(counted, cache = cache), toy_study())
  expect_equal(getOption("study_test_calls"), 7)

  writeLines("damaged", dir(cache, full.names = TRUE)[1])
  expect_equal(toy_study(counted, replicates = 4, cache = cache), toy_study(replicates = 4))
  expect_equal(getOption("study_test_calls"), 7 + 1 + 2)
})

test_that("a cache never answers for another seed, setting or method", {
  cache <- withr::local_tempdir()
  toy_study(cache = cache)
  changes <- list(
    list(seed = 2), list(design = data.frame(sigma = 1.01)),
    list(methods = list(guess = split_by_sign)), list()
  )
  for (change in changes) {
    expect_equal(do.call(toy_study, c(change, cache = cache)), do.call(toy_study, change))
  }
})

test_that("failures are tried again, and a repeated setting runs once", {
  cache <- withr::local_tempdir()
  withr::local_options(study_test_calls = 0)
  flaky <- list(guess = function(x) {
    calls <- count_call()
    if (calls == 1) stop("once") else guess(x)
  })
  twice <- data.frame(sigma = c(1, 1))
  expect_warning(toy_study(flaky, twice, cache = cache), "once")
  expect_equal(toy_study(flaky, twice, cache = cache), toy_study(design = twice))
  expect_equal(getOption("study_test_calls"), 3 + 1)
})

test_that("a cache tells apart generators that differ only in an enclosed value", {
  cache <- withr::local_tempdir()
  make <- function(sigma) function(n) simulate_checkerbox(list(c(n, n), c(n, n)), sigma)
  mse <- function(sigma) {
    coco_study(data.frame(n = 8), list(guess = guess), make(sigma), 1, cache = cache)$mse[1]
  }
  expect_equal(mse(30) / mse(0.1), 300^2)
})

test_that("a fingerprint follows helpers, environments and dots, and nothing else", {
  make <- function(size = 1, inner = 1, unused = 1, ...) {
    state <- list2env(list(inner = inner))
    state$self <- state
    helper <- function(n) if (n > 0) helper(n - 1) else size
    function(x) sum(helper(x), state$inner, ...)
  }
  first <- fingerprint(make())
  expect_identical(fingerprint(compiler::cmpfun(make(unused = 2))), first)
  for (other in list(make(size = 2), make(inner = 2), make(more = 2))) {
    expect_false(fingerprint(other) == first)
  }
})
