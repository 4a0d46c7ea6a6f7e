# Extracted from test-study-workers.R:31

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "cvxcoclust", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_on_cran()
skip_if_not_installed("future.apply")
sequential_results <- toy_study()
dies_once <- function(method, marker) {
  list(guess = at_console(function(x) {
    if (sd(x) > 3 && dir.create(marker, showWarnings = FALSE)) tools::pskill(Sys.getpid())
    method(x)
  }, marker = marker, method = at_console(method)))
}

# test -------------------------------------------------------------------------
local_workers()
marker <- withr::local_tempfile()
assign("study_test_helper", at_console(guess), globalenv())
withr::defer(rm("study_test_helper", envir = globalenv()))
method <- function(x) if (adjusted_rand(1:2, 1:2) == 1) study_test_helper(x)
expect_warning(results <- toy_study(dies_once(method, marker)), "worker was lost")
