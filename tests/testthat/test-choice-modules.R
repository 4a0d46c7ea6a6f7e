test_that("each cluster of samples gets its module, beside a background", {
  problem <- marked_genes()
  for (x in list(problem$x, with_holes(problem$x, 0.1))) {
    fit <- coco(x)
    expect_equal(fit$lead, c(gene = FALSE, sample = TRUE))
    expect_equal(unname(fit$clusters$sample), problem$clusters$sample)
    expect_equal(unname(fit$clusters$gene[1:90]), rep(1:3, each = 30))
    expect_gt(mean(fit$clusters$gene[-(1:90)] == fit$background[["gene"]]), 0.9)
    expect_equal(fit$background[["sample"]], NA_integer_)
    expect_gt(min(tidy(fit, "modes")$agreement), 0.9)
  }
  text <- paste(capture.output(print(summary(fit))), collapse = " ")
  expect_match(text, "clusters\\s+of\\s+sample.*is the\\s+background.*background: ")
  expect_no_match(text, "gene\\s+form\\s+groups")
})

test_that("modules are found at order 3, and in counts", {
  problem <- marked_genes()
  fit <- coco(withr::with_seed(1, outer(problem$x, rep(1, 4)) + normal(390, 60, 4)), lead = 2)
  expect_gt(adjusted_rand(fit$clusters[[1]][1:90], rep(1:3, each = 30)), 0.9)
  rates <- exp(1.5 * outer(problem$clusters$gene, problem$clusters$sample, "=="))
  counts <- withr::with_seed(1, matrix(rpois(length(rates), 10 * rates * rlnorm(390, 0, 0.3)), 390))
  fit <- coco(counts, transform = "counts", lead = 2)
  expect_gt(adjusted_rand(fit$clusters[[1]], problem$clusters$gene), 0.9)
})

test_that("a slice's p-value is that of an analysis of variance, but for the variance it is lent", {
  x <- withr::with_seed(1, normal(200, 300))
  groups <- rep(1:3, c(50, 100, 150))
  profiles <- slice_profiles(x, list(NULL, groups), 2, 1, quiet_runtime())
  tables <- apply(x, 1, function(values) anova(lm(values ~ factor(groups))))
  expect_equal(profiles$p, sapply(tables, `[`, 1, "Pr(>F)"), tolerance = 0.005)
  expect_equal(rowSums(profiles$points^2), sapply(tables, `[`, 1, "Sum Sq"))
})

test_that("lead names the leaders, or judges each mode alone", {
  x <- marked_genes()$x
  expect_equal(coco(x, lead = "gene")$lead, c(gene = TRUE, sample = FALSE))
  alone <- coco(x, lead = FALSE)
  expect_false(any(alone$lead))
  expect_gt(abs(cor(rowMeans(x), ave(rowMeans(x), alone$clusters$gene))), 0.75)
  expect_error(coco(x, lead = "time"), "`lead` must pick")
  expect_error(coco(x, lead = "gene", modes = "sample"), "\"gene\", which is not clustered")
})

test_that("observations that are told a count do not follow the variables that describe them", {
  # The groups overlap, and differ only in the level that a module leaves out.
  groups <- rep(1:2, each = 200)
  x <- withr::with_seed(1, rnorm(400) + normal(400, 3)[, rep(1:3, 6)] + normal(400, 18))
  x <- x + 3 * groups
  for (fit in list(coco(x, scale = 2), coco(scale(x)))) {
    expect_equal(unname(fit$lead), c(FALSE, TRUE))
    told <- coco_select(fit, k = c(mode1 = 2))
    expect_equal(unname(told$lead), c(TRUE, TRUE))
    expect_gt(adjusted_rand(told$clusters[[1]], groups), 0.4)
  }
})

test_that("a told count gives that many modules, and new genes join theirs", {
  x <- marked_genes()$x
  fit <- coco(x)
  expect_equal(counts_of(coco_select(fit, k = c(gene = 6))), c(6, 3))
  new <- marked_genes(seed = 2)$x
  expect_equal(unname(predict(fit, new[1:90, ], "gene")), rep(1:3, each = 30))
})

test_that("the figure can leave the background out", {
  skip_if_not_installed("ggplot2")
  fit <- coco(marked_genes()$x)
  shown <- function(...) sum(sapply(drawn(ggplot2::autoplot(fit, ...), "GeomRaster"), nrow))
  differing <- sum(fit$clusters$gene != fit$background[["gene"]])
  expect_equal(shown(background = FALSE), 60 * differing)
  expect_gt(shown(), 60 * differing)
})

test_that("variables at different levels share no module, where they are few", {
  expect_gt(glance(coco(iris[1:4]))$r.squared, 0.8)
})

test_that("false discoveries make no module beside the background", {
  for (seed in 4:6) {
    differs <- rep(0:1, c(1000, 500))
    x <- withr::with_seed(seed, 2 * outer(differs, rep(0:1, each = 12)) + normal(1500, 24))
    flat_share <- tapply(differs == 0, coco(x, scale = 1)$clusters[[1]], mean)
    expect_equal(sum(flat_share > 0.5), 1)
  }
})
