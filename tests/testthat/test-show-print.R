printed <- function(fit) gsub("\\s+", " ", paste(capture.output(print(fit)), collapse = " "))

plain <- planted(gene = c(20, 10), tissue = c(6, 6), day = c(4, 4))$x

test_that("print() gives the sizes, the choice, the fit and the certificate", {
  fit <- coco(replace(plain, 1, NA))
  text <- printed(fit)
  expect_match(text, "30 x 12 x 8 array.* gene 30 2 blocks .* tissue 12 2 blocks 6, 6")
  expect_match(text, "Clusters: those of the convex estimate, polished as blocks. The slices of")
  expect_match(text, "Convex: 2 x 2 x 2 clusters at gamma = .* These are the clusters above")
  expect_match(text, sprintf("%.1f%% of the variance", 100 * glance(fit)$r.squared))
  expect_match(text, "Missing: 1 cell \\(<0.1%\\), imputed")
  expect_match(text, "converged; a relative duality gap of .* certifies the convex estimate$")
  expect_match(printed(coco(plain, weights = "paper")), "chosen by eBIC on a path of .* paper")
})

test_that("print() says where the clusters come from, and counts what moved", {
  fit <- coco(iris[1:4], modes = 1)
  expect_match(printed(fit), "Clusters: those of the convex estimate. .* groups with gaps")
  fit$convex$clusters[[1]][1:2] <- 3L
  expect_match(printed(fit), "As strays, 2 of 150 slices of mode1 then joined.*and not the slices")
  expect_match(printed(coco(iris[1:4], k = 4, modes = 1)), "own convex tree. They are as many as k")
  expect_match(printed(coco(plain, refine = "blocks")), "local search")
})

test_that("print() says in words what each mode is", {
  x <- withr::with_seed(1, outer(rnorm(100), rnorm(30)) + normal(100, 30))
  expect_match(printed(coco(x, lead = FALSE)), "own convex tree.* differ without gaps")
  noise <- withr::with_seed(1, normal(40, 30))
  expect_match(printed(coco(noise)), "one in every mode.* differ only by noise")
  text <- printed(coco(UCBAdmissions, transform = "counts", scale = "Dept"))
  expect_match(text, "as counts; scaled by Dept")
  expect_match(printed(coco(eurodist)), "mode1 and mode2 are tied")
  expect_match(printed(coco(plain, precision = abs(plain))), "weighed by precision")
  expect_match(printed(coco(iris, transform = "mixed")), "5 variables in 1 table")
})

test_that("print() reports the settings and any trouble", {
  edge <- suppressWarnings(coco(plain, gamma = c(0.1, 0.2), weights = "paper"))
  expect_match(printed(edge), "edge of the grid")
  expect_match(printed(coco(plain, gamma = 10)), "10, as given")
  expect_match(printed(coco(replace(plain, 1, NA), missing = "mask")), "left out of the loss")
  expect_match(printed(coco(plain, loss = "huber")), "Huber loss with threshold 0.6")
  expect_match(printed(coco(plain, modes = 1:2)), "day 8 8 not clustered")
  expect_match(printed(coco(0 * plain)), "constant")
  stopped <- coco_control(1e-12, max_iter = 1)
  text <- printed(suppressWarnings(coco(plain, weights = "paper", control = stopped)))
  expect_match(text, "DID NOT CONVERGE.* of the path.*max_iter")
  expect_no_match(text, "certifies")
})

test_that("print() fits on a screen, and returns the fit", {
  fit <- noise_fit(c(300, rep(2, 8)), c(150, rep(1, 8)))
  names(fit$clusters)[1] <- strrep("long", 30)
  lines <- capture.output(expect_identical(expect_invisible(print(fit)), fit))
  expect_lte(length(lines), 30)
  expect_lte(max(nchar(lines)), 80)
})

test_that("a follower that differs only in ways that the leaders do not show is said to", {
  x <- withr::with_seed(1, normal(60, 40) + rep(c(0, 4), 30) + rep(rnorm(40), each = 60))
  fit <- coco(x)
  expect_equal(cluster_counts(fit$clusters), c(2, 1), ignore_attr = TRUE)
  expect_match(printed(fit), "mode2 differ, but not between the leaders' clusters")
})
