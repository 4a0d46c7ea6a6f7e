# Against other ways to the same answer.

against_tensorsparse <- function() {
  if (!has_peer("tensorsparse")) {
    return(invisible())
  }
  runs <- over_draws(function(seed) time_coco(cube(60, seed)))
  report_draws(runs)
  seeds <- stats::setNames(order(runs[, "seconds"])[c(10, 20)], c("median draw", "slowest draw"))
  seconds <- vapply(seeds, function(seed) {
    x <- cube(60, seed)$x
    timed_in_turn(list(
      coco = function() coco(x),
      tensorsparse = function() tensorsparse::chooseClusteringSize(x, 2:4, 2:4, 2:4, n.cores = 1)
    ))
  }, numeric(2))
  report(seconds, `times faster` = seconds["tensorsparse", ] / seconds["coco", ])
}

# The first mode of the array "digits" in `folder`, or else 1800 rows of 64 numbers in ten long
# clusters that touch.
row_matrix <- function(folder) {
  digits <- real_arrays(folder)$digits$x
  if (!is.null(digits)) {
    return(cvxcoclust:::unfold(digits, 1))
  }
  normal <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)
  planted(list(rep(180, 10), rep(1, 64)), sigma = 0.3)$x + normal(1800, 8) %*% normal(8, 64) / 2
}

# The grid has 25 gammas, from the first fusions to the last.
row_problem <- function(x, weights) {
  ends <- log(range(coco_path(coco(x, weights = weights, refine = FALSE))$gamma))
  list(x = x, weights = weights, grid = exp(seq(ends[1], ends[2], length.out = 25)))
}

# The grid ends where the fusions do, so the pick may lie at its edge.
fit_grid <- function(problem, ...) {
  suppressWarnings(
    coco(problem$x, gamma = problem$grid, weights = problem$weights, control = coco_control(...))
  )
}

grid_objectives <- function(fit) {
  objectives <- vapply(fit$stages$convex$steps, `[[`, numeric(1), "objective")
  objectives * fit$stages$cells$preparation$scale^2
}

against_ccmmr <- function(folder) {
  if (!has_peer("CCMMR")) {
    return(invisible())
  }
  x <- row_matrix(folder)
  weights <- CCMMR::sparse_weights(x, k = 5, phi = 0.5)
  once <- weights$keys[, 1] < weights$keys[, 2]
  edges <- data.frame(i = weights$keys[, 1], j = weights$keys[, 2], weight = weights$values)
  problem <- row_problem(x, as_coco_weights(list(edges[once, ], NULL)))
  peer <- function() {
    CCMMR::convex_clusterpath(x, weights, problem$grid, center = FALSE, scale = FALSE)
  }
  seconds <- timed_in_turn(list(
    coco = function() fit_grid(problem), `one thread` = function() fit_grid(problem, threads = 1),
    CCMMR = peer
  ))
  excess <- peer()$info$loss / grid_objectives(fit_grid(problem)) - 1
  report(seconds = seconds, `times faster` = seconds[["CCMMR"]] / seconds)
  report(`CCMMR's objective / ours - 1` = stats::quantile(excess, 0:2 / 2))
}

against_algorithm1 <- function(folder) {
  x <- row_matrix(folder)
  problem <- row_problem(x, coco_weights(x, "paper", modes = 1))
  runs <- list(
    default = timed(function() fit_grid(problem)),
    `Algorithm 1` = timed(times = 1, function() {
      fit_grid(problem, accelerate = FALSE, contract = FALSE, max_iter = 1e6)
    })
  )
  report(t(vapply(runs, function(run) {
    path <- coco_path(run$value)
    c(seconds = run$seconds, iterations = sum(path$iterations), `largest gap` = max(path$gap))
  }, numeric(3))))
  excess <- grid_objectives(runs[[1]]$value) / grid_objectives(runs[[2]]$value) - 1
  report_ratio("largest relative excess of the default's objective", max(excess))
  report_ratio("times faster", runs[[2]]$seconds / runs[[1]]$seconds)
}
