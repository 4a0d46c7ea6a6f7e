test_that("a rough step is tightened in stages only while it is large, and ends at `tol`", {
  # The tolerances that are asked of a solver whose solves leave these numbers of blocks.
  asked <- function(blocks, dear = 1e5) {
    tols <- numeric()
    step <- function(rough) list(gamma = 1, counts = blocks[length(tols) + 1], rough = rough)
    solver <- list(accept = function() NULL, attempt = function(gamma, tol) {
      tols <<- c(tols, max(tol, 1e-6))
      step(tol > 1e-6)
    })
    tighten(solver, step(TRUE), list(is_dear = function(step) step$counts > dear))
    tols
  }
  expect_equal(asked(2e5), numeric())
  expect_equal(asked(c(500, 400)), 1e-6)
  expect_equal(asked(c(5e4, 500, 400)), c(1e-3 / 32, 1e-6))
  expect_equal(asked(c(5e4, 5e4, 5e4)), c(1e-3 / 32, 1e-6))
})
