test_that("the score is as defined", {
  points <- withr::with_seed(1, matrix(rnorm(120), 40))
  labels <- rep(1:3, c(20, 12, 8))
  graph <- cpp_similarity_graph(points, 6, "walk", quiet_runtime())
  weights <- matrix(0, 40, 40)
  weights[cbind(graph$i, graph$j)] <- graph$weight / (2 * sum(graph$weight))
  weights <- weights + t(weights)
  sizes <- tabulate(labels)
  centres <- rowsum(points, labels) / sizes
  explained <- 1 - sum((points - centres[labels, ])^2) / sum(scale(points, scale = FALSE)^2)
  silhouette <- mean(vapply(1:40, function(i) {
    own <- sqrt(sum((points[i, ] - colMeans(points[setdiff(which(labels == labels[i]), i), ]))^2))
    other <- min(sqrt(colSums((t(centres[-labels[i], ]) - points[i, ])^2)))
    (other - own) / max(other, own)
  }, 1))
  imbalance <- sum(rowsum(rowSums(weights), labels)^2) - 1 / 3

  level <- cpp_separation(new_cutter(points, NULL, FALSE, quiet_runtime()), labels, FALSE)
  inside <- sum(weights[outer(labels, labels, "==")])
  expect_equal(level$score, inside + (explained + silhouette - 2 * imbalance) / 5)
  expect_equal(level$explained, explained)
})

test_that("every count is met, whatever the thread count", {
  points <- withr::with_seed(1, matrix(rnorm(3000), 600))
  cuts <- lapply(1:2, function(threads) {
    runtime <- on_threads(threads)
    cpp_best_cuts(new_cutter(points, NULL, FALSE, runtime), c(1:30, 600), runtime)
  })
  expect_equal(vapply(cuts[[1]], function(cut) length(unique(cut$labels)), 1), c(1:30, 600))
  expect_identical(cuts[[1]], cuts[[2]])
})

test_that("half moons are parted when their number is given", {
  moons <- withr::with_seed(2, simulate_cp("moons", 80))
  expect_same_clusters(coco(moons$x, k = c(2, 2, 2), gamma = 0), moons$clusters)
})

test_that("a few strays are not the chosen clusters", {
  level <- function(sizes, score, explained) {
    list(labels = rep(seq_along(sizes), sizes), score = score, explained = explained)
  }
  levels <- list(level(100, 1, 0), level(c(98, 2), 1.2, 0.05), level(c(50, 48, 2), 1.1, 0.3))
  expect_equal(best_count(levels), 3)
  levels[[2]]$explained <- 0.5
  expect_equal(best_count(levels), 2)
})

test_that("axes are brought to a power of their spread, and new points follow the old", {
  points <- withr::with_seed(1, matrix(rnorm(150), 50) %*% diag(c(9, 3, 1)) + 5)
  expect_equal(svd(stretch_axes(points, FALSE))$d, sqrt(svd(scale(points, scale = FALSE))$d))
  axes <- svd(unit_rows(points))
  expect_equal(
    c(dist(stretch_axes(unit_rows(points), TRUE))), c(dist(unit_rows(axes$u %*% diag(axes$d^1.5))))
  )
  expect_equal(stretch_axes(points[1:2, ], FALSE, points), stretch_axes(points, FALSE)[1:2, ])
})

test_that("a large cluster of counts stays whole beside many small ones", {
  counts <- withr::with_seed(1, planted_counts(c(300, rep(12, 5)), rep(15, 6)))
  fit <- coco(counts$x, transform = "counts", k = c(6, 6))
  expect_gt(adjusted_rand(fit$clusters[[1]], counts$clusters[[1]]), 0.95)
})
