test_that("Algorithm 1, the accelerated solver and the contracted path agree", {
  x <- planted(c(7, 6), c(5, 4), c(4, 4))$x
  weights <- coco_weights(x)
  # No gamma lies at a fusion, where either count is within the tolerance.
  grid <- coco(x, weights = weights)$gamma * 3 * 4^(-4:4)
  path <- function(...) {
    coco_path(coco(x, gamma = grid, weights = weights, control = coco_control(1e-9, 1e6, ...)))
  }
  plain <- path(accelerate = FALSE, contract = FALSE)
  accelerated <- path(contract = FALSE)
  for (other in list(accelerated, path())) {
    expect_equal(other$rss, plain$rss, tolerance = 1e-4)
    expect_equal(other[c("df", "selected")], plain[c("df", "selected")])
  }
  expect_lt(sum(accelerated$iterations), sum(plain$iterations) / 2)
})

test_that("every instruction set and precision reaches the same minimum", {
  skip_if_not_installed("ECOSolveR")
  small <- planted(c(5, 4), c(4, 3), c(3, 2))$x
  # Large enough for single precision, and of a shape that leaves ragged tiles.
  large <- planted(c(12, 11), c(10, 9), c(9, 8))$x
  fit <- coco(large)
  exact <- coco_solve(large, fit$gamma, fit$weights, control = tight())
  weights <- coco_weights(small)
  for (instructions in names(instruction_sets)) {
    withr::local_options(cvxcoclust.instructions = instructions)
    for (gamma in c(3, 30, 300)) {
      expect_optimal(coco_solve(small, gamma, weights), small, weights, 1e-6)
    }
    solution <- coco_solve(large, fit$gamma, fit$weights)
    expect_equal(solution$objective, objective_at(solution$u, large, fit$gamma, fit$weights))
    expect_equal(solution$objective, exact$objective, tolerance = 1e-6)
    expect_lte(solution$objective * (1 - solution$gap), exact$objective * (1 + 1e-12))
    expect_same_clusters(coco(large), fit$clusters)
  }
})

certify_from <- function(guess, fit, gamma) {
  runtime <- quiet_runtime()
  cells <- fit_cells(fit, runtime)
  problem <- new_problem(cells, fit$weights$graphs, fit$stages$settings, runtime)
  certify_step(problem, cells, list(gamma = gamma, labels = guess), runtime)
}

test_that("a wrong guess does not survive the certificate", {
  x <- planted(c(6, 6), c(5, 5), c(4, 4))$x
  fit <- coco(x, refine = FALSE)
  guess <- lapply(dim(x), rep_len, x = 1L)
  step <- certify_from(guess, fit, fit$gamma)
  expect_same_clusters(step$labels, fit$clusters)
})

test_that("random small problems are solved, or flagged", {
  skip_if_not_installed("ECOSolveR")
  random_graph <- function(slices) {
    pairs <- complete_graph(slices)
    pairs$weight <- sample(c(0, 0, 1e-3, 0.5, 1), nrow(pairs), replace = TRUE)
    if (runif(1) < 0.85) pairs
  }
  withr::local_seed(1)
  for (trial in seq_len(as.integer(Sys.getenv("CVXCOCLUST_TRIALS", 60)))) {
    shape <- sample(5, sample(2:4, 1, prob = 3:1), replace = TRUE)
    x <- array(round(rnorm(prod(shape)), sample(0:2, 1)), shape)
    x[-1][runif(length(x) - 1) < sample(c(0, 0.3, 0.8), 1)] <- NA
    weights <- sample(list("adaptive", "paper", as_coco_weights(lapply(shape, random_graph))), 1)
    loss <- sample(c("squared", "huber"), 1)
    k <- vapply(shape, sample.int, integer(1), size = 1)
    fit <- suppressWarnings(coco(x, weights = weights[[1]], loss = loss, missing = "mask"))
    k[setdiff(seq_along(k), fit$modes)] <- NA
    cut <- coco_select(fit, k = k, refine = trial %% 2 == 0)
    expect_equal(counts_of(cut), ifelse(is.na(k), shape, k))

    gamma <- fit$stages$convex$path$gamma[sample(nrow(fit$stages$convex$path), 1)]
    solution <- suppressWarnings(coco_solve(x, gamma, fit$weights, loss))
    value <- function(u) objective_at(u, x, gamma, fit$weights, solution$threshold)
    best <- value(cone_solution(x, gamma, fit$weights, solution$threshold)$u)
    expect_lte(value(solution$u) * (1 - solution$gap), best + 1e-9)
    expect_true(solution$gap <= 1e-6 || !solution$converged)
  }
})

test_that("work past the size limit is refused before it starts", {
  expect_error(coco(matrix(0:1, 1e5, 2), weights = "uniform"), "The graphs would need")
})

test_that("a long mode, whose edges are reordered, keeps each of them once", {
  withr::local_seed(1)
  x <- matrix(rnorm(24000), 8000)
  ends <- matrix(sample(8000), ncol = 2)
  pairs <- data.frame(i = ends[, 1], j = ends[, 2], weight = runif(4000))
  apart <- function(u, edges) u[edges$i, ] - u[edges$j, ]
  solve <- function(edges) coco_solve(x, 1, as_coco_weights(list(edges, NULL)), control = tight())

  # The difference within a lone pair shrinks by twice its weight.
  shrink <- pmax(1 - 2 * pairs$weight / sqrt(rowSums(apart(x, pairs)^2)), 0)
  expect_equal(apart(solve(pairs)$u, pairs), shrink * apart(x, pairs), tolerance = 1e-4)

  edges <- coco_weights(x, modes = 1)$graphs[[1]]
  solution <- solve(edges)
  penalty <- sum(edges$weight * sqrt(rowSums(apart(solution$u, edges)^2)))
  expect_equal(solution$objective, sum((x - solution$u)^2) / 2 + penalty, tolerance = 1e-10)
})

test_that("a hub with more edges than there are colours is solved", {
  skip_if_not_installed("ECOSolveR")
  withr::local_seed(1)
  x <- matrix(rnorm(300), 100)
  star <- data.frame(i = c(rep(1, 99), 2:40), j = c(2:100, 3:41), weight = runif(138))
  weights <- as_coco_weights(list(star, complete_graph(3)))
  for (gamma in c(0.5, 3)) expect_optimal(coco_solve(x, gamma, weights), x, weights, 1e-6)
})

test_that("slices of any length get the closed-form solution, on every instruction set", {
  withr::local_seed(1)
  pairs <- data.frame(i = 1:35, j = 70:36, weight = runif(35))
  for (instructions in names(instruction_sets)) {
    withr::local_options(cvxcoclust.instructions = instructions)
    for (columns in c(1, 5, 9, 17, 48, 100, 256, 257, 530)) {
      x <- matrix(rnorm(70 * columns), 70)
      gamma <- sqrt(columns)
      apart <- x[pairs$i, , drop = FALSE] - x[pairs$j, ]
      move <- apart * pmin(gamma * pairs$weight / sqrt(rowSums(apart^2)), 1 / 2)
      exact <- rbind(x[pairs$i, , drop = FALSE] - move, (x[pairs$j, ] + move)[35:1, , drop = FALSE])
      for (margin in 1:2) {
        turn <- if (margin == 1) identity else t
        own <- as_coco_weights(list(pairs, NULL)[c(margin, 3 - margin)])
        expect_equal(c(coco_solve(turn(x), gamma, own)$u), c(turn(exact)), tolerance = 2e-3)
      }
    }
  }
})

test_that("a solve that shares its edges among threads gives one result, and draws no number", {
  withr::local_seed(1)
  x <- array(rnorm(2e5), c(1000, 20, 10))
  weights <- coco_weights(x)
  seed <- .Random.seed
  solve <- function(threads, ...) {
    control <- coco_control(tol = 1e-3, threads = threads)
    coco_solve(x, 3000, weights, ..., control = control)[c("u", "gap", "iterations")]
  }
  expect_identical(solve(2), solve(1))
  expect_identical(solve(2, loss = "huber"), solve(1, loss = "huber"))
  expect_identical(.Random.seed, seed)
})

test_that("modes of very unequal weight are solved and certified, from any guess", {
  skip_if_not_installed("ECOSolveR")
  withr::local_seed(2)
  for (trial in 1:6) {
    x <- planted(c(7, 7), c(3, 3), c(2, 2), seed = trial)$x
    factors <- as.list(10^sample(c(0, -1, -trial / 2)))
    weights <- as_coco_weights(Map(scale_graph, coco_weights(x, "paper")$graphs, factors))
    fit <- coco(x, weights = weights, refine = FALSE)
    for (row in sample(nrow(fit$stages$convex$path) - 1, 2)) {
      # The step before is a guess too fine, and the one after may be too coarse.
      gamma <- sqrt(prod(fit$stages$convex$path$gamma[row + 0:1]))
      value <- function(u) objective_at(u, x, gamma, weights)
      best <- value(cone_solution(x, gamma, weights)$u)
      for (guess in fit$stages$convex$steps[row + 0:1]) {
        step <- certify_from(guess$labels, fit, gamma)
        convex <- as_convex(step, x, fit$stages$cells$preparation)
        expect_lte(value(expand_blocks(convex$centres, step$labels)), best * (1 + 1e-6))
        expect_lte(convex$objective * (1 - convex$gap), best * (1 + 1e-10))
        expect_lte(convex$gap, 1e-6)
      }
    }
  }
})
