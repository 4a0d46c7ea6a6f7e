test_that("k is met exactly, by position or by name", {
  fit <- coco(nyc_departures)
  for (refine in c(FALSE, TRUE)) {
    for (k in Map(c, 2 * 1:8, 1:8, 8:1)) {
      expect_equal(counts_of(coco_select(fit, k, refine = refine)), k)
    }
  }
  expect_equal(counts_of(coco_select(fit, k = c(month = 5))), c(counts_of(fit)[1:2], 5))
  expect_equal(counts_of(coco(iris3, k = 3, modes = 1)), c(3, 4, 3))
  expect_equal(counts_of(coco(iris3, k = c(2, 5), modes = c(3, 1))), c(5, 4, 2))
  expect_equal(counts_of(coco(matrix(1, 6, 5), k = c(3, 2))), c(3, 2))
})

test_that("an impossible k is refused with the mode and the value", {
  expect_error(coco(nyc_departures, k = c(month = 13)), "`k` is 13 for mode \"month\"")
  expect_error(coco(iris3, k = c(0, NA, NA)), "`k` is 0 for mode \"mode1\"")
  expect_error(coco(iris3, k = c(2.5, NA, NA)), "`k` is 2.5")
  expect_error(coco(iris3, k = c(2, 2, 2), modes = 1), "\"mode2\", which is not clustered")
  expect_error(coco(iris3, k = 2), "has 1 value, but the array has 3 modes")
  expect_error(coco(iris3, k = c(gene = 2)), "\"gene\"")
})

test_that("clusters of 2 or 3 slices survive beside large ones", {
  for (seed in 1:3) {
    problem <- planted(c(60, 50, 2), c(17, 3), c(6, 6), seed = seed)
    fit <- coco(problem$x)
    expect_same_clusters(fit, problem$clusters)
    expect_same_clusters(coco_select(fit, k = c(3, 2, 2)), problem$clusters)
  }
})

test_that("strays do not use up clusters, unless they lie far out", {
  truth <- rep(1:2, each = 100)
  x <- withr::with_seed(1, matrix(rnorm(800), 200)) + 2 * truth
  first_mode <- function(x, k) coco_clusters(coco(x, k = k, modes = 1))[[1]]
  strays <- rbind(c(10, -3, 2, 2), c(2, 2, 11, -4))
  expect_gt(adjusted_rand(first_mode(rbind(x, strays), 2)[1:200], truth), 0.75)
  expect_equal(first_mode(rbind(x, 200), 2), rep(1:2, c(200, 1)))
})

test_that("a cut follows shapes that are not convex", {
  angle <- seq(0, 2 * pi, length.out = 81)[-1]
  ring <- cbind(cos(angle), sin(angle))
  fit <- coco(rbind(ring, 3 * ring), k = 2, modes = 1)
  expect_same_clusters(fit, list(rep(1:2, each = 80), 1:2))
})

test_that("duplicates and tied distances are cut between the groups", {
  lattice <- as.matrix(expand.grid(0:3, 0:3, 0:1))
  x <- rbind(lattice, lattice, lattice + 10)
  expect_equal(unname(coco_clusters(coco(x, k = 2, modes = 1))[[1]]), rep(1:2, c(64, 32)))
})

test_that("a long mode is resolved beside short ones", {
  problem <- planted(c(300, 200, 100), c(3, 3), c(2, 2), sigma = 0.3)
  expect_same_clusters(coco(problem$x), problem$clusters)
})

test_that("at high noise the convex partition is nearly as good as the polished one", {
  scores <- vapply(1:4, function(seed) {
    problem <- planted(c(15, 15), c(15, 15), c(15, 15), sigma = 6, seed = seed)
    fit <- coco(problem$x)
    c(accuracy(fit, problem$clusters), accuracy(coco_select(fit, refine = FALSE), problem$clusters))
  }, numeric(2))
  expect_gt(mean(scores[1, ]), 0.85)
  expect_gt(mean(scores[2, ]), mean(scores[1, ]) - 0.03)
})

test_that("the search for blocks stops short of a block for each cell", {
  # With a block for each cell nothing is left, and the criterion would be at its best.
  for (x in list(withr::with_seed(1, normal(4, 3)), as.matrix(iris[c(1:3, 51:53), 1:4]))) {
    expect_lte(length(coef(coco(x, refine = "blocks"))), length(x) / 2)
  }
})

test_that("a cut follows the user's own graph", {
  segments <- rep(1:4, c(10, 6, 12, 8))
  x <- withr::with_seed(1, matrix(rnorm(180, sd = 0.3), 36)) + c(0, 3, 0, 3)[segments]
  for (graph in list(chain(36), chain(36)[-10, ])) {
    fit <- coco(x, k = c(4, NA), weights = as_coco_weights(list(graph, NULL)))
    expect_equal(coco_clusters(fit)[[1]], segments)
  }
})

test_that("known groups in real data are found, and the certificate covers them", {
  skip_if_not_installed("dslabs")
  index <- function(x, truth, ...) {
    fit <- coco(x, ...)
    told <- coco_select(fit, k = c(mode1 = length(unique(truth))))
    vapply(list(fit, told, fit$convex), function(one) adjusted_rand(one$clusters[[1]], truth), 1)
  }
  tissues <- dslabs::tissue_gene_expression
  scores <- rbind(
    index(tissues$x, tissues$y, center = 2), index(iris[1:4], iris$Species),
    index(dslabs::olive[3:10], dslabs::olive$area, scale = 2),
    index(dslabs::brca$x, dslabs::brca$y, scale = 2)
  )
  expect_true(all(colMeans(scores) > c(0.62, 0.7, 0.6)))
})

test_that("dense, chunked and sparse arrays get the same clusters from a weak signal", {
  problem <- planted(rep(400, 3), rep(300, 3), sigma = 12)
  dense <- coco(problem$x)
  chunked <- coco(problem$x, control = little_memory(3e7))
  expect_s3_class(chunked$x, "coco_chunks")
  expect_true(accuracy(dense, problem$clusters) > 0.5 && accuracy(dense, problem$clusters) < 1)
  expect_gt(accuracy(chunked, dense$clusters), 0.98)
  expect_identical(chunked$structure, dense$structure)

  skip_if_not_installed("Matrix")
  counts <- planted_counts(rep(400, 3), rep(300, 3), rate = 0.02)$x
  sparse <- coco(Matrix::Matrix(counts), transform = "counts", control = little_memory(3e7))
  expect_s3_class(sparse$x, "coco_entries")
  expect_gt(accuracy(sparse, coco(counts, transform = "counts")$clusters), 0.95)
})

test_that("a change in the sixth digit, doubled slices and the order of the modes change nothing", {
  for (x in list(as.matrix(iris[1:4]), nyc_departures, 1 * (scale(mtcars) > 0), volcano)) {
    fit <- coco(x)
    clusters <- fit$clusters
    blurred <- withr::with_seed(1, x * (1 + 1e-6 * normal(dim(x))))
    # Profiles of presences tie exactly, and any change breaks a tie.
    compared <- fit$lead | !all(x %in% 0:1)
    expect_same_clusters(coco(blurred, transform = "none")$clusters[compared], clusters[compared])
    doubled <- take_slices(unname(x), lapply(dim(x), function(n) rep(seq_len(n), 2)))
    expect_same_clusters(coco(doubled, transform = "none"), lapply(clusters, rep, 2))
    expect_same_clusters(coco(aperm(x)), rev(clusters))
  }
})

test_that("doubled slices are filled as single ones are", {
  x <- as.matrix(airquality[1:4])
  fit <- coco(x, scale = 2)
  doubled <- coco(rbind(x, x), scale = 2)
  distances <- function(fit) c(dist(fit$stages$modes$coordinates[[1]][1:153, ]))
  expect_equal(distances(doubled), distances(fit), tolerance = 1e-3)
  constant <- coco(replace(matrix(3, 4, 5), 1, NA), weights = "paper")
  expect_equal(c(fitted(constant, "convex")), rep(3, 20))
})

test_that("slices that a symmetry places alike stay so under a change in the sixth digit", {
  skip_if_not_installed("igraph")
  x <- igraph::as_adjacency_matrix(igraph::make_graph("Zachary"), sparse = FALSE)
  edges <- function(x) coco(x, transform = "counts")$surveys[[1]]$graph
  blur <- withr::with_seed(1, 1e-6 * normal(34, 34))
  expect_equal(edges(x * (1 + blur + t(blur))), edges(x), tolerance = 1e-3)
})

test_that("thousands of noisy genes do not drown the informative ones", {
  problem <- marked_genes()
  x <- rbind(problem$x[1:90, ], withr::with_seed(2, rlnorm(2000, 0, 0.8) * normal(2000, 60)))
  expect_gt(adjusted_rand(coco(x, center = 1)$clusters[[2]], problem$clusters$sample), 0.9)
})

test_that("no mode follows another that shows no sign of gaps", {
  # Curved clusters have no gap between their centres, and as modules they would be cut across.
  for (seed in 1:4) {
    moons <- withr::with_seed(seed, simulate_cp("moons", 40))
    expect_true(all(coco(moons$x, k = c(2, 2, 2))$lead))
  }
})
