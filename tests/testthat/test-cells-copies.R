test_that("the order of the slices changes no cluster", {
  arrays <- list(scale(USArrests), unclass(nyc_departures), as.matrix(airquality[1:4]), volcano)
  for (x in arrays) {
    clusters <- lapply(coco(x)$clusters, unname)
    for (seed in 1:2) {
      order <- withr::with_seed(seed, lapply(dim(x), sample))
      expect_same_clusters(coco(take_slices(x, order)), Map(`[`, clusters, order))
    }
  }
})
