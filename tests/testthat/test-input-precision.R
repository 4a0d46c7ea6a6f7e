rates <- town_rates()
fit_rates <- function(x = rates$x, precision = rates$trials, ...) {
  coco(x, precision = precision, transform = "rates", ...)
}
fit <- fit_rates()
long_table <- function(x, trials) {
  subset(cbind(as.data.frame.table(x, responseName = "rate"), trials = c(trials)), trials > 0)
}

test_that("equal precisions change nothing, and neither does their unit", {
  x <- planted(c(10, 10), c(6, 6))$x
  expect_equal(coco(x, precision = 0 * x + 7)[c("clusters", "x")], coco(x)[c("clusters", "x")])
  expect_equal(agreement(fit$clusters[[1]], rates$truth[[1]]), 1)
  fields <- c("clusters", "means", "counts")
  for (unit in c(1e-6, 1e6)) {
    expect_equal(fit_rates(precision = unit * rates$trials)[fields], fit[fields], tolerance = 1e-6)
  }
})

test_that("the precision is matched by name, and comes in any form", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("slam")
  table <- long_table(rates$x, rates$trials)
  sparse <- function(x) Matrix::Matrix(replace(x, is.na(x), 0), sparse = TRUE)
  fits <- list(
    fit_rates(precision = rates$trials[60:1, 12:1]),
    fit_rates(sparse(rates$x), sparse(rates$trials)),
    fit_rates(as_tensor(table, value = "rate", precision = "trials"), NULL),
    fit_rates(as_tensor(table, value = "rate", precision = "trials", sparse = TRUE), NULL)
  )
  for (other in fits) expect_equal(coef(other, "original"), coef(fit, "original"))
})

test_that("large arrays give one answer, listed or in chunks", {
  skip_on_cran()
  for (package in c("Matrix", "slam", "DelayedArray")) skip_if_not_installed(package)
  withr::local_seed(1)
  shape <- c(1500, 700)
  truth <- list(rep(1:2, 750), rep(1:2, 350))
  trials <- array(rpois(prod(shape), 20) * (runif(prod(shape)) < 0.05), shape)
  chance <- matrix(c(1, 3, 3, 2) / 10, 2)[truth[[1]], truth[[2]]]
  x <- rbinom(length(trials), trials, chance) / trials
  sparse <- function(x) Matrix::Matrix(replace(x, is.na(x), 0), sparse = TRUE)
  listed <- list(
    fit_rates(x, trials), fit_rates(sparse(x), sparse(trials)),
    fit_rates(as_tensor(long_table(x, trials), 1:2, 3, sparse = TRUE, precision = 4), NULL)
  )
  for (own in listed) expect_equal(storage(own$x)$listed, sum(trials > 0))
  delayed <- lapply(list(x, trials), DelayedArray::DelayedArray)
  read <- fit_rates(delayed[[1]], delayed[[2]], control = coco_control(memory = 5e7))
  expect_true(storage(read$x)$is_read)
  for (own in c(listed, list(read))) {
    expect_equal(lapply(own$clusters, unname), truth, ignore_attr = TRUE)
    expect_equal(coef(own, "original"), coef(listed[[1]], "original"), ignore_attr = TRUE)
    expect_equal(sum(tidy(own, "coclusters")$observed), sum(trials > 0))
  }
})

test_that("bad precisions are refused with the fix", {
  trials <- rates$trials
  expect_error(fit_rates(precision = NULL), "as `precision`")
  expect_error(fit_rates(precision = replace(trials, 5, -1)), "not negative.*number of trials")
  expect_error(fit_rates(precision = replace(trials, 5, Inf)), "finite")
  expect_error(fit_rates(precision = trials[-1, ]), "60 x 12.*one number per cell")
  expect_error(fit_rates(precision = rowSums(trials)), "one number per cell")
  expect_error(fit_rates(precision = `rownames<-`(trials, 1:60)), "correct the names")
  expect_error(fit_rates(rates$x[1:12, ], t(trials[1:12, ])), "aperm")
  expect_error(fit_rates(precision = replace(trials, trials == 9, NA)), "use 0 to leave")
  expect_error(fit_rates(precision = 0 * trials), "missing")
  expect_error(fit_rates(-rates$x), "0 or more")
  carried <- as_tensor(long_table(rates$x, trials), value = "rate", precision = "trials")
  expect_error(fit_rates(carried), "Leave `precision` out")
})

test_that("the weighted objective matches a cone solver's", {
  skip_if_not_installed("ECOSolveR")
  small <- town_rates(9)
  weights <- coco_weights(replace(small$x, is.na(small$x), 0.3))
  edges <- edge_list(weights)
  for (gamma in c(0.5, 5, 50)) {
    own <- fit_rates(small$x, small$trials, weights = weights, gamma = gamma, refine = FALSE)
    # The variables are the cells, half the weighted squared error, and the length of each edge.
    n <- length(small$x)
    pick <- function(at, values = 1) values * diag(n + 1 + nrow(edges))[at, , drop = FALSE]
    seen <- which(small$trials > 0)
    roots <- sqrt(cell_weights(own$x)[seen])
    cones <- lapply(seq_len(nrow(edges)), function(e) {
      ends <- lapply(c(edges$i[e], edges$j[e]), slice_cells, shape = c(9, 12), mode = edges$mode[e])
      rbind(pick(n + 1 + e, -1), pick(ends[[1]]) - pick(ends[[2]]))
    })
    sizes <- vapply(cones, nrow, 1L)
    cone <- ECOSolveR::ECOS_csolve(
      c = c(numeric(n), 1, gamma * edges$weight),
      G = do.call(rbind, c(list(pick(c(n, n) + 1, -1), pick(seen, roots)), cones)),
      h = c(0.5, -0.5, roots * small$x[seen], numeric(sum(sizes))),
      dims = list(l = 0L, q = c(length(seen) + 2L, sizes), e = 0L)
    )
    expect_equal(own$convex$objective, cone$summary[["pcost"]], tolerance = 1e-5)
  }
})

test_that("tables of a weighted fit pool by weight and count cells", {
  of_cell <- Map(function(labels, d) labels[slice.index(rates$x, d)], fit$clusters, 1:2)
  total <- function(values) c(tapply(values, of_cell, sum, na.rm = TRUE))
  expect_equal(c(coef(fit, "original")), total(rates$x * rates$trials) / total(rates$trials))
  expect_equal(tidy(fit, "coclusters")$observed, total(rates$trials > 0))
  expect_true(is_whole(summary(fit)$coclusters$observed))
  expect_equal(glance(fit)$nobs, sum(rates$trials > 0))
  cells <- na.omit(augment(fit))
  model <- lm(value ~ factor(.cluster_town) * factor(.cluster_week), cells, weights = .weight)
  expect_equal(cells$.fitted, unname(fitted(model)))
  expect_equal(glance(fit)$r.squared, summary(model)$r.squared)
  for (units in c("transformed", "original")) {
    for (read in list(coef, fitted, residuals)) {
      expect_named(attributes(read(fit, units = units)), c("dim", "dimnames"), ignore.order = TRUE)
    }
  }
})

test_that("markers are weighted", {
  inside <- fit$clusters[[1]] == 1
  marker <- coco_markers(fit, "town", n = 1)[1, ]
  values <- rates$x[, marker$slice]
  weights <- cell_weights(fit$x)[, match(marker$slice, colnames(rates$x))]
  seen <- weights > 0
  mean_of <- function(kept) weighted.mean(values[kept & seen], weights[kept & seen])
  squares <- weighted.mean((values - mean_of(TRUE))[seen]^2, weights[seen])
  spread <- sqrt(squares / (1 - 1 / sum(seen)))
  expect_equal(marker$effect, (mean_of(inside) - mean_of(!inside)) / spread)
})

test_that("new slices are placed by their well-founded cells", {
  new <- town_rates(30, seed = 2)
  rownames(new$x) <- rownames(new$trials) <- paste0("new", 1:30)
  placed <- predict(fit, new$x, precision = new$trials)
  expect_equal(unname(placed), new$truth[[1]])
  expect_equal(predict(fit, t(new$x), precision = t(new$trials)), placed)
  expect_equal(predict(fit, new$x[, 12:1], precision = unname(new$trials[, 12:1])), placed)
  carried <- as_tensor(long_table(new$x, new$trials), value = "rate", precision = "trials")
  expect_equal(predict(fit, carried), placed)
  expect_equal(predict(fit, rates$x, "town", precision = rates$trials), fit$clusters$town)
  expect_error(predict(fit, new$x), "as `precision`")
  expect_error(predict(fit, new$x, precision = new$trials[-1, ]), "shape of `newdata`")

  torn <- c(0.1, 0.5, rep(0.6, 10))
  expect_equal(predict(fit, torn, precision = c(500, 500, rep(0.01, 10))), 1)
  expect_equal(predict(fit, torn, precision = c(0.01, 0.01, rep(500, 10))), 3)
  cells <- augment(fit, new$x, precision = new$trials)
  expect_equal(cells$.weight > 0, c(new$trials > 0))
})

test_that("parts of the array keep their precision", {
  expect_gt(min(tidy(coco_stability(fit, 3), "clusters")$stability), 0.8)
  inside <- coco_split(fit, "town", 1:2)
  kept <- fit$clusters$town < 3
  fields <- c("clusters", "means", "counts")
  expect_equal(inside[fields], fit_rates(rates$x[kept, ], rates$trials[kept, ])[fields])
})

test_that("tiles with little evidence are faint, and pooled tiles are weighted", {
  skip_if_not_installed("ggplot2")
  for (type in c("heatmap", "markers")) {
    plot <- ggplot2::autoplot(fit, type)
    opacity <- drawn(plot, "GeomRaster")[[1]]$alpha[plot$data$weight > 0]
    expect_false(is.unsorted(opacity[order(plot$data$weight[plot$data$weight > 0])]))
    expect_lt(min(opacity), 0.5)
  }
  expect_equal(c(pool_slices(fit, unname(fit$clusters), "observed")), c(coef(fit)))
})

test_that("functions that weigh all cells alike say so", {
  rows <- data.frame(expand.grid(a = 1:4, b = 1:3), value = sin(1:12), n = 1:12)
  x <- as_tensor(rows, value = "value", precision = "n")
  expect_warning(coco_solve(x, 1), "not used here")
  expect_warning(coco_complete(x), "not used here")
  expect_warning(coco_weights(x), "not used here")
  expect_error(coco_weights(iris[1:4], transform = "mixed"), "must be one of")
})
