# Planted problems, and what the tests ask of the clusters found in them.

planted <- function(..., sigma = 0.5, seed = 1) {
  withr::with_seed(seed, simulate_checkerbox(list(...), sigma))
}

normal <- function(...) array(stats::rnorm(prod(...)), c(...))

# Three groups of 20 samples, each with 30 genes of its own, beside 300 genes of noise. Every gene
# has its own level.
marked_genes <- function(seed = 1) {
  clusters <- list(gene = rep(1:4, c(30, 30, 30, 300)), sample = rep(1:3, each = 20))
  x <- withr::with_seed(seed, {
    2 * outer(clusters$gene, clusters$sample, "==") + normal(390, 60) + 3 * stats::rnorm(390)
  })
  list(x = `dimnames<-`(x, list(gene = NULL, sample = NULL)), clusters = clusters)
}

transformed <- function(x, ...) transform_array(x, new_settings(x, ...), quiet_runtime())

with_holes <- function(x, share, seed = 1) {
  replace(x, withr::with_seed(seed, sample(length(x), share * length(x))), NA)
}

# They differ a little, lest they be taken for codes of missing values.
with_outliers <- function(x, share, size, seed = 1) {
  withr::with_seed(seed, {
    cells <- sample(length(x), share * length(x))
    replace(x, cells, (size + 1 / cells) * sample(c(-1, 1), length(cells), replace = TRUE))
  })
}

first_seen <- function(labels) match(labels, unique(labels))

expect_same_clusters <- function(found, truth) {
  if (inherits(found, "coco_fit")) found <- coco_clusters(found)
  testthat::expect_equal(unname(lapply(found, first_seen)), unname(lapply(truth, first_seen)))
}

accuracy <- function(fit, truth) mean(mapply(adjusted_rand, coco_clusters(fit), truth))

counts_of <- function(fit) cluster_counts(fit$clusters)

chain <- function(slices, weight = 1) {
  data.frame(i = seq_len(slices - 1), j = seq_len(slices)[-1], weight = rep(weight, slices - 1))
}

tight <- function(...) coco_control(tol = 1e-11, ...)

# Poisson counts whose rates are a number per block times a lognormal one for every slice.
planted_counts <- function(..., rate = 3, spread = 0.7, seed = 1) {
  withr::with_seed(seed, {
    sim <- simulate_checkerbox(list(...), 0)
    totals <- Reduce(outer, lapply(dim(sim$x), stats::rlnorm, 0, spread))
    sim$x[] <- stats::rpois(length(totals), rate * exp(sim$signal) * totals)
    sim
  })
}

# As hold_array() would keep a larger `x`.
as_lazy <- function(x) {
  measure_cells(if (is_sparse(x)) sparse_entries(x) else new_chunks(x), quiet_runtime())
}

little_memory <- function(memory = 2e7) coco_control(memory = memory)
