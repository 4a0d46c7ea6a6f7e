# The time of a fit of real arrays.

ward_every_mode <- function(x) {
  for (d in seq_along(dim(x))) stats::hclust(stats::dist(cvxcoclust:::unfold(x, d)), "ward.D2")
}

larger_arrays <- function(folder, cells) {
  sets <- real_arrays(folder)
  if (is.null(folder)) sets else Filter(function(set) length(set$x) > cells, sets)
}

# A row for each of `sets`, with the times of the two functions that `ways(set)` gives.
report_pairs <- function(sets, ways) {
  runs <- do.call(rbind, lapply(sets, function(set) {
    seconds <- timed_in_turn(ways(set))
    c(cells = length(set$x), seconds, ratio = seconds[[1]] / seconds[[2]])
  }))
  report(runs)
  report_ratio("geometric mean", geometric_mean(runs[, "ratio"]))
}

bench_real <- function(folder) {
  report_pairs(larger_arrays(folder, 5e4), function(set) {
    filled <- replace(set$x, is.na(set$x), mean(set$x, na.rm = TRUE))
    list(coco = function() fit_real(set), Ward = function() ward_every_mode(filled))
  })
}

# What it costs that 3% of the cells are missing. A symmetric array stays so.
bench_blanks <- function(folder) {
  report_pairs(Filter(function(set) !anyNA(set$x), real_arrays(folder)), function(set) {
    set.seed(1)
    blank <- array(stats::runif(length(set$x)) < 0.03, dim(set$x))
    if (length(fit_real(set)$tie) > 0) {
      upper <- slice.index(blank, 1) < slice.index(blank, 2)
      blank <- (blank & upper) | aperm(blank & upper, c(2, 1, seq_along(dim(blank))[-(1:2)]))
    }
    blanked <- replace(set, "x", list(replace(set$x, blank, NA)))
    list(blanked = function() fit_real(blanked), complete = function() fit_real(set))
  })
}

on_threads <- function(set, threads) {
  function() fit_real(set, control = coco_control(threads = threads))
}

bench_threads <- function(folder) {
  report_pairs(larger_arrays(folder, 1e6), function(set) {
    list(one = on_threads(set, 1), two = on_threads(set, 2))
  })
}

# What the default of two threads costs while another process keeps a core busy.
bench_crowded <- function(folder) {
  install_absent(c(callr = "0.0"))
  rival <- callr::r_bg(function() repeat sqrt(2), supervise = TRUE)
  on.exit(rival$kill())
  report_pairs(larger_arrays(folder, 1e6), function(set) {
    list(two = on_threads(set, 2), one = on_threads(set, 1))
  })
}
