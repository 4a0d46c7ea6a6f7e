stored <- readRDS(system.file("extdata", "simulations.rds", package = "cvxcoclust"))
study <- paper_study(names(paper_experiments()), NULL, NULL)

test_that("the stored results cover every setting and method, 50 times or more", {
  runs <- stored[stored$mode == "coclusters" & !is.na(stored$ari), ]
  counts <- table(do.call(paste, runs[c(names(study$design), "method")]))
  expected <- Map(paste, do.call(paste, study$design), lapply(study$methods, names))
  expect_setequal(names(counts), unlist(expected))
  expect_gte(min(counts), 50)
})

test_that("a stored replicate can be computed again", {
  setting <- data.frame(
    shape = "20 x 20 x 50", pattern = "2 x 2 x 2", sigma = 2, share = 0.5, ratio = 1
  )
  again <- coco_study(setting, generate = simulate_setting, replicates = 1)
  both <- merge(again, stored, by = c(names(setting), "replicate", "method", "mode"))
  expect_equal(nrow(both), 5 * 4)
  expect_equal(both$k.x, both$k.y)
  expect_equal(both$ari.x, both$ari.y, tolerance = 1e-4)
  # The published method's error also depends on where the path happens to step.
  default <- both[both$method == "default", ]
  expect_equal(default$mse.x, default$mse.y, tolerance = 1e-4)
})

test_that("settings give the arrays that they describe", {
  withr::local_seed(1)
  for (setting in unique(study$settings)) {
    if (setting$sigma %in% c(1, 3, 4, NA) && setting$share == 0.5 && setting$ratio == 1) {
      expect_equal(format_shape(dim(do.call(simulate_setting, setting)$x)), setting$shape)
    }
  }
  sim <- simulate_setting("40 x 40 x 40", "2 x 2 x 2", sigma = 2, share = 0.1, ratio = 3)
  expect_equal(lapply(sim$clusters, tabulate), rep(list(c(36, 4)), 3))
  noise <- sim$x - sim$signal
  expect_equal(c(tapply(noise, sim$clusters[[1]][slice.index(noise, 1)], sd)), c(2, 6),
    tolerance = 0.05, ignore_attr = TRUE
  )
  clicks <- simulate_clicks()
  expect_equal(mean(is.na(clicks$x)), 0.9, tolerance = 0.01)
  expect_equal(mean(clicks$x, na.rm = TRUE) / mean(clicks$signal), 1, tolerance = 0.03)
})
