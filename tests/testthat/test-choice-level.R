first_mode <- function(x, ...) coco(x, modes = 1, ...)$clusters[1]

test_that("half moons and a bullseye are found, told or not", {
  for (shape in c("moons", "bullseye")) {
    problem <- withr::with_seed(1, simulate_cp(shape, n = 80, sigma = 1))
    fit <- coco(problem$x)
    expect_same_clusters(fit, problem$clusters)
    expect_same_clusters(fit$convex$clusters, problem$clusters)
    expect_equal(unname(fit$structure), rep("groups", 3))
    expect_same_clusters(coco_select(fit, k = c(2, 2, 2)), problem$clusters)
  }
})

test_that("a rare group is found in a long mode, beside one cloud or two", {
  group <- withr::with_seed(1, sample(rep(1:3, c(9990, 9990, 20))))
  noise <- withr::with_seed(1, normal(20000, 6))
  far <- outer(group == 3, c(0, 30, 0, 0, 0, 0))
  expect_same_clusters(first_mode(noise + far), list(group == 3))
  found <- first_mode(noise + far + outer(group == 1, c(8, 0, 0, 0, 0, 0)))[[1]]
  expect_false(any(found[group == 3] %in% found[group != 3]))
})

test_that("a strong split does not hide plain groups beneath it", {
  group <- rep(1:4, each = 40)
  centres <- cbind(c(35, 35, -35, -35), c(5, -5, 5, -5), c(35, 35, -35, -35), 0, 0)
  x <- withr::with_seed(1, centres[group, ] + normal(160, 5) * rep(c(1, 1, 2, 2, 0.5), each = 160))
  expect_same_clusters(first_mode(x), list(group))
})
