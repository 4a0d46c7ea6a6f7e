# Real arrays, beside Ward's method on every mode.

fit_real <- function(set, ...) coco(set$x, transform = c(set$transform, "none")[1], ...)

ward_every_mode <- function(x) {
  for (d in seq_along(dim(x))) stats::hclust(stats::dist(cvxcoclust:::unfold(x, d)), "ward.D2")
}

bench_real <- function(folder) {
  sets <- real_arrays(folder)
  if (!is.null(folder)) sets <- Filter(function(set) length(set$x) > 50000, sets)
  runs <- t(vapply(sets, function(set) {
    ways <- list(coco = function() fit_real(set), ward = function() ward_every_mode(set$x))
    seconds <- timed_in_turn(ways)
    c(length(set$x), seconds, seconds[1] / seconds[2])
  }, c(cells = 0, seconds = 0, Ward = 0, ratio = 0)))
  report(runs)
  report_ratio("times as long as Ward, geometric mean", exp(mean(log(runs[, "ratio"]))))
}

# What a second thread gains on the arrays of a million cells or more. One pair of fits says little
# on a shared machine, so each array gets 40 pairs, or as many as start within five minutes.
bench_threads <- function(folder) {
  sets <- real_arrays(folder)
  if (!is.null(folder)) sets <- Filter(function(set) length(set$x) >= 1e6, sets)
  runs <- t(vapply(sets, function(set) {
    time_on <- function(threads) {
      timed(function() fit_real(set, control = coco_control(threads = threads)), 1)$seconds
    }
    pairs <- NULL
    while (NROW(pairs) < 40 && sum(pairs) < 300) pairs <- rbind(pairs, c(time_on(1), time_on(2)))
    gains <- stats::quantile(pairs[, 1] / pairs[, 2], c(0.5, 0.25, 0.75, 0))
    c(nrow(pairs), stats::median(pairs[, 2]), gains)
  }, c(pairs = 0, seconds = 0, gain = 0, `lower quartile` = 0, `upper quartile` = 0, worst = 0)))
  report(runs)
  report_ratio("second thread, geometric mean", exp(mean(log(runs[, "gain"]))))
}

# The adjusted Rand index against the known groups: of the default call, when told their number,
# when contracted, and on a fifth of the slices that were held out and predicted.
bench_accuracy <- function(folder) {
  sets <- Filter(function(set) length(set$labels) > 0, real_arrays(folder))
  runs <- t(vapply(sets, function(set) {
    mode <- names(set$labels)[1]
    truth <- set$labels[[1]]
    score <- function(fit) adjusted_rand(coco_clusters(fit)[[mode]], truth)
    fit <- fit_real(set)
    told <- coco_select(fit, k = stats::setNames(length(unique(truth)), mode))
    small <- fit_real(set, control = coco_control(memory = max(16 * length(set$x), 4000)))
    c(score(fit), score(told), score(small), held_out_scores(set, match(mode, names(fit$clusters))))
  }, c(untold = 0, told = 0, contracted = 0, fitted = 0, predicted = 0)))
  report(runs, mean = colMeans(runs))
}

held_out_scores <- function(set, mode) {
  truth <- set$labels[[1]]
  held <- seq(3, length(truth), by = 5)
  part <- function(slices) {
    cvxcoclust:::take_slices(set$x, replace(lapply(dim(set$x), seq_len), mode, list(slices)))
  }
  fit <- fit_real(replace(set, "x", list(part(-held))))
  c(
    adjusted_rand(coco_clusters(fit)[[mode]], truth[-held]),
    adjusted_rand(predict(fit, part(held), mode), truth[held])
  )
}

# Do wrong labels get lower values than right ones? The area under the ROC curve pools all draws.
bench_stability <- function() {
  report(t(vapply(c(`sigma 3` = 3, `sigma 4` = 4, `sigma 5` = 5), function(sigma) {
    runs <- over_draws(function(seed) {
      problem <- planted(list(c(25, 20, 15), c(15, 15), c(10, 10)), sigma, seed)
      fit <- timed(function() coco(problem$x, k = c(3, 2, 2)), 1)
      stability <- timed(function() coco_stability(fit$value, 10), 1)
      right <- unlist(Map(function(found, truth) {
        truth == stats::ave(truth, found, FUN = function(own) which.max(tabulate(own)))
      }, coco_clusters(fit$value), problem$clusters))
      cbind(right, tidy(stability$value)$stability, stability$seconds / fit$seconds)
    })
    right <- runs[, 1] == 1
    area <- (mean(rank(runs[, 2])[right]) - (sum(right) + 1) / 2) / sum(!right)
    c(wrong = mean(!right), area = area, `10 replicates, in fits` = stats::median(runs[, 3]))
  }, numeric(3))))
  report_draws(over_draws(function(seed) {
    noise <- coco(planted(list(60, 30, 20), 1, seed)$x, k = c(3, 2, 2))
    c(`stability on noise` = mean(tidy(coco_stability(noise, 10))$stability))
  }))
}
