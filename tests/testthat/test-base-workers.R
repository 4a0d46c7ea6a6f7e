skip_if_not_installed("future.apply")

test_that("a call has the options that were sent, and puts the others back", {
  read <- function(x) list(x, getOption("cvxcoclust.max_cells"), getOption("cvxcoclust.other"))
  withr::local_options(cvxcoclust.max_cells = 9, cvxcoclust.other = TRUE)
  found <- call_with_options(quote(name), read, list(), list(cvxcoclust.max_cells = 7))
  expect_identical(found, list(quote(name), 7, NULL))
  expect_identical(read(1), list(1, 9, TRUE))
})

test_that("work that loses its worker is done here, with a warning", {
  dies <- at_console(function(item, runtime, caller) {
    if (item == 10 && Sys.getpid() != caller) quit(save = "no")
    10 * item
  })
  local_workers()
  expect_lost_worker(found <- map_on_plan(1:20, dies, quiet_runtime(), TRUE, Sys.getpid()))
  expect_equal(found, as.list(10 * 1:20))
})

test_that("a lost worker leaves the user's own futures running", {
  local_workers(3)
  go <- withr::local_tempfile()
  own <- future::future({
    for (i in 1:600) if (!file.exists(go)) Sys.sleep(0.1)
    file.exists(go)
  })
  dies <- at_console(function(item, runtime, mark) {
    if (dir.create(mark, showWarnings = FALSE)) quit(save = "no")
    item
  })
  expect_warning(found <- map_on_plan(1:2, dies, quiet_runtime(), TRUE, tempfile()), "was lost")
  expect_equal(found, list(1, 2))
  file.create(go)
  expect_true(future::value(own))
})

test_that("a fold uses every worker, and rounds as it does alone", {
  term <- at_console(function(i, runtime) list(sum = sin(i) * 7^(i %% 9), by = Sys.getpid()))
  join <- at_console(function(a, b) list(sum = a$sum + b$sum, by = union(a$by, b$by)))
  fold <- function(n) fold_on_plan(seq_len(n), term, join, quiet_runtime(), TRUE)
  alone <- lapply(c(1, 13, 100), fold)
  expect_equal(alone[[3]]$sum, sum(sin(1:100) * 7^(1:100 %% 9)))
  local_workers()
  shared <- lapply(c(1, 13, 100), fold)
  expect_identical(lapply(shared, `[[`, "sum"), lapply(alone, `[[`, "sum"))
  expect_length(shared[[3]]$by, 2)
})

test_that("an error on a worker keeps its class", {
  local_workers()
  fails <- function(item, runtime) abort("No {item}.")
  environment(fails) <- asNamespace("cvxcoclust")
  expect_error(map_on_plan(1, fails, quiet_runtime(), TRUE), "No 1", class = "coco_error")
})
