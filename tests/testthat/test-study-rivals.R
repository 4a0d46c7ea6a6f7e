rivals <- list(cpd_kmeans = cpd_kmeans, cotec = cotec, bicluster_modes = bicluster_modes)

clear_clusters <- function(sigma = 0.3) {
  means <- array(c(2, -1, 0, 1, -2, 3, -1, 2, 1, -2, 2, 0), c(2, 3, 2))
  simulate_checkerbox(list(a = c(8, 8), b = c(6, 6, 6), c = c(7, 9)), sigma, means)
}

for (name in names(rivals)) {
  rival <- rivals[[name]]

  test_that(paste(name, "finds clear clusters and labels them as a fit does"), {
    withr::local_seed(1)
    sim <- clear_clusters()
    dimnames(sim$x)$a <- letters[1:16]
    expected <- lapply(sim$clusters, function(labels) match(labels, unique(labels)))
    names(expected$a) <- letters[1:16]
    expect_identical(rival(sim$x), expected)
    sim$x[sample(length(sim$x), 400)] <- NA
    expect_identical(rival(1e6 + 1e3 * sim$x), expected)
  })

  test_that(paste(name, "copes with constant arrays and short modes, and refuses bad input"), {
    withr::local_seed(1)
    expect_equal(unname(lapply(rival(array(3, c(4, 3, 2))), unique)), list(1, 1, 1))
    expect_equal(unname(lengths(rival(array(rnorm(10), c(5, 1, 2))))), c(5, 1, 2))
    expect_error(rival(letters), "`x`", class = "coco_error")
    expect_error(rival(diag(3), control = 1), "`control`")
  })
}

test_that("the k-means rivals find nothing in noise, and obey a fixed k", {
  withr::local_seed(1)
  x <- array(rnorm(8000), c(20, 20, 20))
  for (rival in rivals[1:2]) {
    expect_equal(unname(sapply(rival(x), max)), c(1, 1, 1))
    expect_equal(unname(sapply(rival(clear_clusters()$x, k = 3), max)), c(3, 3, 3))
    expect_error(rival(x, k = 0), "`k`")
    expect_error(rival(x, references = 1), "`references`")
  }
})

test_that("biclustering starts from the denoising of the published method", {
  withr::local_seed(1)
  x <- clear_clusters(sigma = 2)$x
  weights <- coco_weights(x, "paper", rank = c(2, 3, 2))
  denoised <- tucker_estimate(x, weights$rank)
  expect_equal(sapply(1:3, function(d) qr(unfold(denoised, d))$rank), c(2, 3, 2))
  rebuilt <- coco_weights(x, "paper", denoised = denoised)
  expect_equal(rebuilt$graphs, weights$graphs, tolerance = 0.01)
})
