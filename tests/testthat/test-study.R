test_that("a study scores each setting, replicate, method and mode", {
  methods <- list(
    lump = function(x) lapply(dim(x), rep, x = 1),
    truth = function(x, signal) list(clusters = split_by_sign(signal), u = signal + 2)
  )
  results <- toy_study(methods, replicates = 2)
  expect_equal(nrow(unique(results[c("sigma", "replicate", "method", "mode")])), 2 * 2 * 2 * 3)
  expect_equal(results$mode, rep(c("row", "column", "coclusters"), 8))
  expect_equal(results$ari, rep(c(0, 1), each = 3, times = 4))
  expect_equal(results$k, rep(c(1, 1, 1, 2, 2, 4), 4))
  expect_equal(results$mse, rep(c(NA, 4), each = 3, times = 4))
})

test_that("a result depends on the seed and the replicate, not on the rest of the study", {
  whole <- toy_study(list(first = guess, guess = guess), replicates = 3)
  part <- toy_study(design = data.frame(sigma = 5), replicates = 2)
  expect_equal(part$ari, subset(whole, sigma == 5 & method == "guess" & replicate < 3)$ari)
  expect_false(identical(part$mse[1], part$mse[4]))
  expect_false(identical(toy_study(seed = 2)$mse, toy_study()$mse))
})

test_that("the caller's random numbers are left alone and do not matter", {
  expected <- toy_study()
  withr::local_seed(1, .rng_normal_kind = "Box-Muller")
  before <- .Random.seed
  expect_equal(toy_study(), expected)
  expect_identical(.Random.seed, before)

  kind <- RNGkind()[1]
  rm(".Random.seed", envir = globalenv())
  toy_study()
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind()[1], kind)
})

test_that("failures and warnings are recorded, and the rest goes on", {
  methods <- list(guess = guess, broken = function(x) stop("no {luck}"), short = function(x) 1:2)
  expect_warning(
    results <- toy_study(methods, data.frame(sigma = c(1, -1)), replicates = 1),
    "5 of 6 runs.*no \\{luck\\}"
  )
  expect_equal(is.na(results$ari), rep(c(FALSE, TRUE), c(3, 5)))
  expect_match(results$error[5], "lengths 8 and 6")
  expect_match(results$error[6:8], "Could not generate.*sigma")

  wary <- function(x) {
    warning("careful")
    guess(x)
  }
  expect_warning(results <- toy_study(list(wary = wary)), "careful")
  expect_equal(results$ari, toy_study()$ari)
  expect_equal(unique(results$warning), "careful")
})

test_that("factors and list columns reach the generator as plain values", {
  design <- expand.grid(shape = c("moons", "bullseye"), n = 6)
  expect_false(anyNA(coco_study(design, list(guess = guess), simulate_cp, 1)$ari))
  design <- data.frame(sizes = I(list(list(2:3, 2:3), list(2:3, 2:3, 2:3))))
  expect_equal(nrow(coco_study(design, list(guess = guess), simulate_checkerbox, 1)), 3 + 4)
})

test_that("progress is shown on request only", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  expect_output(toy_study(progress = TRUE), "6/6")
  expect_silent(toy_study(progress = FALSE))
})

test_that("bad studies are refused before any work", {
  expect_error(coco_study("nosie"), "`design` must be one of.*noise", class = "coco_error")
  expect_error(coco_study(character()), "`design`")
  expect_error(coco_study(list(sigma = 1)), "data frame")
  expect_error(coco_study("noise", generate = simulate_cp), "Drop `generate`")
  expect_error(coco_study(data.frame(sigma = 1)), "`generate` must be a function")
  expect_error(toy_study(design = data.frame(noise = 1)), "lacks `noise`")
  expect_error(toy_study(design = data.frame(k = 1)), "column name")
  expect_error(toy_study("kmeans"), "`methods` must be one of")
  expect_error(toy_study(guess), "named list")
  expect_error(toy_study(list(guess)), "a name of its own")
  expect_error(toy_study(replicates = 0), "`replicates`")
  expect_error(toy_study(cache = 1), "`cache`")
  expect_error(toy_study(cache = withr::local_tempfile(lines = "")), "directory")
})

test_that("a method may give its modes by name, in any order", {
  reversed <- function(x) rev(setNames(split_by_sign(x), c("row", "column")))
  expect_equal(toy_study(list(signs = reversed)), toy_study(list(signs = split_by_sign)))
})
