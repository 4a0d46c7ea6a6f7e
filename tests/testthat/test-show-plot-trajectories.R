skip_if_not_installed("ggplot2")

course_fit <- function() {
  labels <- list(subject = state.name[1:6], week = c("8", "2", "4"), gene = state.abb[1:4])
  x <- array(c(NA, sin(2:72)), lengths(labels), labels)
  known_fit(x, list(rep(1:2, 3), rep(1, 3), c(1, 1, 2, 2)))
}

test_that("a point is the mean of a cluster at one time, in the panel of its module", {
  fit <- course_fit()
  plot <- ggplot2::autoplot(fit, "trajectories", mode = "subject")
  expect_identical(axis_labels(plot, "x"), c("2", "4", "8"))
  expected <- with(plot$data, mapply(function(cluster, week, module) {
    mean(fit$x[fit$clusters$subject == cluster, week, fit$clusters$gene == module], na.rm = TRUE)
  }, row_cluster, column_slice, as.integer(panel)))
  expect_length(expected, 12)
  expect_equal(plot$data$value, expected)
})

test_that("the lines and the axis can be chosen, and slices picked", {
  fit <- course_fit()
  at <- list(week = "4", subject = c(5, 2))
  points <- ggplot2::autoplot(fit, "trajectories", mode = "gene", along = "subject", at = at)$data
  expect_equal(points$value, c(rowsum(t(fit$x[c(2, 5), "4", ]), fit$clusters$gene)) / 2)
  expect_error(plot(fit, "trajectories", mode = 2, along = "week"), "both pick \"week\"")
  expect_error(plot(fit, "trajectories", along = "day"), "`along` must pick")
})

test_that("time is an ordered mode, else one with names in order, else the shortest", {
  along <- function(fit) trajectory_modes(fit, NULL, NULL, NULL)[2]
  expect_equal(along(noise_fit(c(5, 6, 3), c(2, 2, 2))), 3)
  expect_equal(along(known_fit(array(sin(1:36), c(6, 3, 2)), list(1:6, 1:3, 1:2), ordered = 1)), 1)
  x <- matrix(sin(1:36), 3, dimnames = list(NULL, month.abb))
  expect_equal(along(known_fit(x, list(1:3, rep(1, 12)))), 2)
})
