printed <- function(fit) gsub("\\s+", " ", paste(capture.output(print(fit)), collapse = " "))

test_that("print() gives the sizes, the choice, the fit and the certificate", {
  text <- printed(gene_fit())
  expect_match(text, "4 x 3 x 3 array.* gene 4 2 2, 2 tissue 3 2 2, 1 day 3 2 1, 2")
  expect_match(text, "Convex: 2 x 2 x 2 clusters at gamma = 10, chosen by eBIC")
  expect_match(text, "on a path of 4 steps; adaptive weights")
  expect_match(text, sprintf("%.1f%% of the variance", 100 * glance(gene_fit())$r.squared))
  expect_match(text, "Missing: 1 cell \\(2.8%\\), imputed")
  expect_match(text, "converged; a relative duality gap of 2e-07 certifies the convex estimate$")
})

test_that("print() says what the certificate does not cover", {
  fit <- gene_fit(partition = "refined", refine = TRUE, choice = list())
  expect_match(printed(fit), "mode by mode.*no slice was moved")
  fit$convex$clusters$day[] <- 1L
  expect_match(printed(fit), "1 of 3 slices of day was moved after the convex .*before those moves")
  expect_match(
    printed(gene_fit(partition = "cut", k = c(2, NA, 2))),
    "k asks for in gene and day; otherwise those of the convex estimate"
  )
  expect_match(printed(gene_fit(partition = "refined", refine = TRUE)), "local search")
})

test_that("print() says in words what each mode is", {
  found <- c(gene = "groups", tissue = "continuum", day = "none")
  text <- printed(gene_fit(refine = TRUE, choice = list(), structure = found))
  expect_match(text, "gene form groups with gaps.*tissue differ without gaps")
  expect_match(text, "day differ only by noise")
  text <- printed(gene_fit(transform = "counts", scale = 1L, tie = 2:3))
  expect_match(text, "as counts; scaled by gene; tissue and day are tied")
})

test_that("print() reports the settings and any trouble", {
  expect_match(printed(gene_fit(at_edge = TRUE)), "edge of the grid")
  expect_match(printed(gene_fit(chosen_by = "user")), "10, as given")
  expect_match(printed(gene_fit(missing = "mask")), "left out of the loss")
  expect_match(printed(gene_fit(loss = "huber", threshold = 1.5)), "Huber loss with threshold 1.5")
  expect_match(printed(gene_fit(modes = 1:2)), "day 3 2 not clustered")
  expect_match(printed(gene_fit(unit = 0)), "constant")
  fit <- gene_fit()
  fit$path$converged[1:2] <- fit$convex$converged <- FALSE
  expect_match(printed(fit), "DID NOT CONVERGE.*2 steps of the path.*max_iter")
  expect_false(grepl("certifies", printed(fit)))
})

test_that("print() fits on a screen at worst, and returns the fit", {
  fit <- noise_fit(
    c(300, rep(2, 8)), c(150, rep(1, 8)),
    partition = "refined", at_edge = TRUE, loss = "huber", threshold = 1, n_missing = 1
  )
  fit$path$converged <- FALSE
  names(fit$clusters)[1] <- strrep("long", 30)
  lines <- capture.output(expect_identical(expect_invisible(print(fit)), fit))
  expect_lte(length(lines), 25)
  expect_lte(max(nchar(lines)), 80)
})

test_that("a follower that differs only in ways that the leaders do not show is said to", {
  x <- withr::with_seed(1, normal(60, 40) + rep(c(0, 4), 30) + rep(rnorm(40), each = 60))
  fit <- coco(x)
  expect_equal(cluster_counts(fit$clusters), c(2, 1), ignore_attr = TRUE)
  expect_match(printed(fit), "led by mode1")
  expect_match(printed(fit), "mode2 differ, but not between the leaders' clusters")
})
