# Time and memory as arrays grow.

# For each of some functions that draw a problem: times over 10 draws, and the memory of the first.
# They take turns, so that a slow spell of the machine hits all alike. Returns the median times.
report_shapes <- function(draws) {
  runs <- over_draws(draws = 10, function(seed) {
    t(vapply(draws, function(draw) time_coco(draw(seed), times = 1), numeric(2)))
  })
  invisible(vapply(names(draws), function(name) {
    cat(name, "\n")
    own <- runs[rownames(runs) == name, ]
    report_draws(cbind(own, `copies, first draw` = measure_coco(draws[[name]](1))[["copies"]]))
    stats::median(own[, "seconds"])
  }, numeric(1)))
}

bench_scaling <- function() {
  seconds <- report_shapes(list(
    `60^3` = function(seed) cube(60, seed), `130^3` = function(seed) cube(130, seed)
  ))
  report_ratio("times as long for 10.2 times the cells", seconds[2] / seconds[1])
}

bench_shapes <- function() {
  wide <- list(c(500, 300, 200), c(100, 50, 39), c(7, 12))
  report_shapes(list(
    `1000 x 189 x 19` = function(seed) planted(wide, 4, seed),
    `16^5` = function(seed) planted(rep(list(c(9, 7)), 5), 4, seed)
  ))
}

bench_long <- function() {
  long <- function(rows) {
    function(seed) planted(list(rows * c(0.5, 0.3, 0.2), c(5, 5), c(5, 5)), 1, seed)
  }
  seconds <- report_shapes(list(`5000 x 10 x 10` = long(5000), `50000 x 10 x 10` = long(50000)))
  report_ratio("times as long for ten times the slices", seconds[2] / seconds[1])
  noise <- function(columns) function(seed) planted(list(2, columns), 1, seed)
  seconds <- report_shapes(list(`2 x 5000 noise` = noise(5000), `2 x 50000 noise` = noise(50000)))
  report_ratio("times as long for ten times the slices", seconds[2] / seconds[1])
}

# The share of the five nearest neighbours of 200 normal points that the graph of 100,000 has.
bench_neighbours <- function() {
  set.seed(1)
  points <- matrix(stats::rnorm(2e6), ncol = 20)
  graph <- coco_weights(points, "paper", neighbours = 5, rank = "none", modes = 1)$graphs[[1]]
  report_ratio("neighbours found", mean(vapply(1:200, function(i) {
    nearest <- order(colSums((t(points) - points[i, ])^2))[2:6]
    mean(nearest %in% c(graph$j[graph$i == i], graph$i[graph$j == i]))
  }, numeric(1))))
}

# Synthetic click-through rates in the shape of the paper's: 1% of the cells are seen, each over
# 20 impressions. The two devices are not clustered.
bench_clicks <- function() {
  problem <- planted(list(c(500, 300, 200), c(156, 22, 8, 3), c(4, 3, 12), c(1, 1)), 0)
  cells <- length(problem$x)
  problem$x[] <- stats::rbinom(cells, 20, stats::plogis(problem$signal - 2)) / 20
  problem$x[stats::runif(cells) > 0.01] <- NA
  report(`1000 x 189 x 19 x 2, 99% missing` = measure_coco(problem, modes = 1:3))
}
