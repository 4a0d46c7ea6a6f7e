survey_of <- function(points, runtime = quiet_runtime()) {
  view <- list(points = points, smeared = points, owners = seq_len(nrow(points)))
  new_survey(c(view, unit = FALSE, power = 0.5), runtime)
}

test_that("the score is as defined", {
  survey <- survey_of(withr::with_seed(1, normal(40, 3)))
  points <- survey$points
  labels <- rep(1:3, c(20, 12, 8))
  weights <- matrix(0, 40, 40)
  weights[cbind(survey$graph$i, survey$graph$j)] <- survey$graph$weight
  weights <- (weights + t(weights)) / (2 * sum(weights))
  centres <- rowsum(points, labels) / tabulate(labels)
  explained <- 1 - sum((points - centres[labels, ])^2) / sum(scale(points, scale = FALSE)^2)
  silhouette <- mean(vapply(1:40, function(i) {
    own <- sqrt(sum((points[i, ] - colMeans(points[setdiff(which(labels == labels[i]), i), ]))^2))
    other <- min(sqrt(colSums((t(centres[-labels[i], ]) - points[i, ])^2)))
    (other - own) / max(other, own)
  }, 1))
  imbalance <- sum(rowsum(rowSums(weights), labels)^2) - 1 / 3
  inside <- sum(weights[outer(labels, labels, "==")])

  level <- survey_levels(survey, list(labels), quiet_runtime())[[1]]
  expect_equal(level$score, inside + 0.5 * (explained + silhouette) - 0.65 * imbalance)
  expect_equal(level$explained, explained)
})

test_that("every count is met, whatever the thread count", {
  survey <- survey_of(withr::with_seed(1, normal(600, 5)))
  levels <- lapply(1:2, function(threads) survey_levels(survey, c(1:30, 600), on_threads(threads)))
  expect_equal(level_counts(levels[[1]]), c(1:30, 600))
  expect_identical(levels[[1]], levels[[2]])
})

test_that("half moons are parted when their number is given", {
  moons <- withr::with_seed(2, simulate_cp("moons", 80))
  expect_same_clusters(coco(moons$x, k = c(2, 2, 2), gamma = 0), moons$clusters)
})

test_that("level 2 finds breeds within species, and nothing within plain groups", {
  breeds <- rep(1:6, each = 30)
  species <- (breeds + 2) %/% 3
  x <- withr::with_seed(1, {
    (40 * species + 7 * diag(6)[breeds, ] + normal(180, 6)) %*% normal(6, 50) + normal(180, 50)
  })
  fit <- coco(x, k = 2, modes = 1)
  expect_equal(unname(coco_clusters(fit)[[1]]), species)
  expect_equal(unname(coco_clusters(fit, level = 2)[[1]]), breeds)
  expect_output(print(fit), "Finer: +some clusters divide, to make 6 clusters of mode1")
  blocks <- coco(planted(c(30, 30, 30), c(20, 20))$x)
  expect_identical(coco_clusters(blocks, 2), coco_clusters(blocks))
  expect_error(coco_clusters(fit, 3), "`level` must be 1 or 2, not 3")
})

test_that("level 2 is nested in level 1", {
  for (fit in list(coco(iris[1:4]), coco(nyc_departures), coco(volcano), coco(quakes, scale = 2))) {
    finer <- coco_clusters(fit, 2)
    expect_equal(cluster_counts(Map(meet_labels, fit$clusters, finer)), cluster_counts(finer))
  }
})

test_that("axes are brought to a power of their spread, and new points follow the old", {
  points <- withr::with_seed(1, matrix(rnorm(150), 50) %*% diag(c(9, 3, 1)) + 5)
  expect_equal(svd(stretch_axes(points, FALSE, 0.5))$d, sqrt(svd(scale(points, scale = FALSE))$d))
  axes <- svd(unit_rows(points))
  expect_equal(
    c(dist(stretch_axes(unit_rows(points), TRUE, 1.5))),
    c(dist(unit_rows(axes$u %*% diag(axes$d^1.5))))
  )
  expect_equal(
    stretch_axes(points[1:2, ], FALSE, 0.5, points), stretch_axes(points, FALSE, 0.5)[1:2, ]
  )
})

test_that("a large cluster mostly stays whole beside small ones", {
  scores <- vapply(1:5, function(seed) {
    counts <- planted_counts(c(300, rep(12, 5)), rep(15, 6), seed = seed)
    fit <- coco(counts$x, transform = "counts", k = c(6, 6))
    adjusted_rand(fit$clusters[[1]], counts$clusters[[1]])
  }, 1)
  expect_gt(median(scores), 0.95)
})
