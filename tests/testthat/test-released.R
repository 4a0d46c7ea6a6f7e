# What releases have offered. Later releases may add arguments and columns, but only at the end.

saved <- function(name) readRDS(test_path("fixtures", paste0(name, "-format-1.rds")))

words <- function(text) strsplit(text, "\\s+")[[1]]

expect_starts_with <- function(table, ...) {
  classes <- vapply(table, function(column) class(column)[1], "")
  testthat::expect_identical(class(table), "data.frame")
  testthat::expect_identical(classes[seq_len(...length())], c(...))
}

test_that("released functions keep their arguments, in order", {
  functions <- c(
    adjusted_rand = "a b", as_coco_weights = "list",
    as_tensor = "data modes value fill aggregate symmetric sparse assay precision",
    bicluster_modes = "x rank neighbours control",
    coco = "x k gamma weights modes criterion refine missing loss control transform scale tie
            lead center adjust flip ordered precision",
    coco_bind = "tables mode transform scale",
    coco_split = "fit mode cluster level",
    coco_associate = "fit annotation",
    coco_clusters = "fit level", coco_complete = "x rank bounds control",
    coco_control = "tol max_iter threads accelerate contract progress memory", coco_levels = "fit",
    coco_markers = "fit mode n direction pairs", coco_order = "fit", coco_path = "fit",
    coco_select = "fit k gamma criterion refine", coco_solve = "x gamma weights loss control tie",
    coco_stability = "fit replicates seed",
    coco_study = "design methods generate replicates seed cache progress",
    coco_weights = "x method neighbours rank denoised modes control transform scale tie",
    cotec = "x k references control", cpd_kmeans = "x k rank references control",
    simulate_checkerbox = "sizes sigma means shuffle", simulate_cp = "shape n sigma jitter shuffle",
    augment = "x", glance = "x", tidy = "x"
  )
  methods <- c(
    as.data.frame.coco_weights = "x", as.dendrogram.coco_fit = "object mode type hang",
    as.hclust.coco_fit = "x mode type", augment.coco_fit = "x newdata mode at",
    autoplot.coco_fit =
      "object type modes at values mode annotation trees labels n direction background",
    autoplot.coco_stability = "object", coef.coco_fit = "object units",
    confint.coco_fit = "object parm level mode",
    fitted.coco_fit = "object type at units", glance.coco_fit = "x", plot.coco_fit = "x type",
    plot.coco_stability = "x", predict.coco_fit = "object newdata mode adjust precision",
    print.coco_fit = "x",
    print.coco_solution = "x", print.coco_stability = "x", print.coco_weights = "x",
    print.summary.coco_fit = "x", residuals.coco_fit = "object type at units",
    summary.coco_fit = "object n", tidy.coco_fit = "x type", tidy.coco_stability = "x type"
  )
  expect_equal(setdiff(names(functions), getNamespaceExports("cvxcoclust")), character())
  registered <- unlist(getNamespaceInfo("cvxcoclust", "S3methods")[, 3])
  expect_equal(setdiff(names(methods), registered), character())
  released <- lapply(c(functions, methods), words)
  for (name in names(released)) {
    expect_equal(head(names(formals(get(name))), length(released[[name]])), released[[name]])
  }
})

test_that("results keep their documented fields", {
  expect_fields <- function(object, fields) {
    expect_equal(setdiff(words(fields), names(object)), character())
  }
  fit <- coco(iris3)
  expect_fields(fit, "gamma partition convex weights n_missing threshold")
  expect_fields(fit, "structure transform scale tie")
  expect_fields(fit, "lead background signs center adjust flip ordered")
  expect_fields(fit$convex, "clusters objective gap iterations converged")
  expect_fields(fit$weights, "method rank graphs")
  expect_fields(summary(fit), "members coclusters")
  expect_fields(
    coco_solve(iris3, 1), "u clusters objective gap iterations converged gamma threshold"
  )
  partitions <- list(fit, coco_select(fit, refine = FALSE), coco_select(fit, k = c(2, 2, 2)))
  expect_equal(vapply(partitions, `[[`, "", "partition"), c("refined", "convex", "cut"))
})

test_that("tables keep their columns and classes", {
  old <- saved("fit-holdout")
  for (fit in list(old, coco(old$x, criterion = "holdout"))) {
    expect_starts_with(tidy(fit), mode = "character", slice = "character", cluster = "integer")
    for (table in list(tidy(fit, "coclusters"), summary(fit)$coclusters)) {
      expect_starts_with(
        table,
        gene = "integer", region = "integer", time = "integer", mean = "numeric", size = "numeric",
        observed = "numeric"
      )
    }
    expect_type(summary(fit)$coclusters$share, "double")
    expect_identical(tidy(fit, "path"), coco_path(fit))
    expect_starts_with(
      coco_path(fit),
      gamma = "numeric", k_gene = "integer", k_region = "integer", k_time = "integer",
      df = "numeric", rss = "numeric", ebic = "numeric", holdout = "numeric", gap = "numeric",
      iterations = "integer", converged = "logical", selected = "logical"
    )
    expect_starts_with(
      glance(fit),
      k_gene = "integer", k_region = "integer", k_time = "integer", coclusters = "integer",
      partition = "character", gamma = "numeric", criterion = "character", r.squared = "numeric",
      nobs = "integer", n_missing = "integer", gap = "numeric", converged = "logical"
    )
    expect_starts_with(
      augment(fit),
      gene = "factor", region = "factor", time = "factor", value = "numeric",
      .cluster_gene = "integer", .cluster_region = "integer", .cluster_time = "integer",
      .fitted = "numeric", .resid = "numeric"
    )
    expect_starts_with(
      as.data.frame(fit$weights),
      mode = "character", i = "integer", j = "integer", weight = "numeric"
    )
  }
  generate <- function(sigma) simulate_checkerbox(list(c(4, 4), c(4, 4)), sigma)
  expect_starts_with(
    coco_study(data.frame(sigma = 1), "default", generate, replicates = 1),
    sigma = "numeric", replicate = "integer", method = "character", mode = "character",
    k = "numeric", ari = "numeric", mse = "numeric", seconds = "numeric", error = "character",
    warning = "character"
  )
})

saved_fits <- c("fit", "fit-k", "fit-huber", "fit-mask", "fit-holdout")
truth <- list(gene = rep(1:2, c(7, 5)), region = rep(1:2, 4), time = rep(1:2, each = 3))

test_that("fits of format 1 open, print and select", {
  for (fit in lapply(saved_fits, saved)) {
    expect_same_clusters(fit, truth)
    expect_output(print(fit), "12 x 8 x 6")
    expect_output(print(summary(fit)), "Clusters of gene")
    expect_equal(as.hclust(fit, "gene")$labels, letters[1:12])
    expect_same_clusters(coco_select(fit), truth)
    expect_same_clusters(coco_select(fit, k = c(2, 2, 2)), truth)
    expect_same_clusters(coco_select(fit, criterion = "holdout"), truth)
    expect_true(coco_select(fit, gamma = 1.1 * fit$gamma)$convex$converged)
  }
})

test_that("fits of format 1 plot", {
  skip_if_not_installed("ggplot2")
  for (fit in lapply(saved_fits, saved)) {
    for (type in c("heatmap", "means", "path", "criterion", "tree")) {
      expect_gt(nrow(ggplot2::ggplot_build(ggplot2::autoplot(fit, type))$data[[1]]), 0)
    }
  }
})

test_that("weights of format 1 open and work", {
  expect_same_clusters(coco(fitted(saved("fit")), weights = saved("weights")), truth)
})

test_that("fits of later formats open, print, select and predict", {
  for (file in list.files(test_path("fixtures"), "^fit.*format-[2-9]", full.names = TRUE)) {
    fit <- readRDS(file)
    expect_same_clusters(fit, truth)
    expect_output(print(summary(fit)), "Clusters of gene")
    expect_equal(with(coco_levels(fit), k[selected]), c(2, 2, 2))
    expect_same_clusters(coco_select(fit, k = c(2, 2, 2)), truth)
    expect_true(coco_select(fit, gamma = 1.1 * fit$gamma)$convex$converged)
    new <- dense_cells(untransform(fit$x, check_fit(fit)$stages$cells$transformation))
    expect_identical(predict(fit, new, "gene"), fit$clusters$gene)
  }
})

test_that("selecting from a fit of format 1 brings it to the present format", {
  fit <- coco_select(saved("fit"))
  expect_equal(fit$format_version, fit_format)
  expect_equal(unname(fit$structure), rep("blocks", 3))
})

test_that("what 0.3.0 added works on a fit of any format", {
  for (fit in fixture_fits()) {
    expect_identical(coco_clusters(fit, level = 2), fit$clusters)
    expect_equal(tidy(fit, "modes")$k, c(2, 2, 2))
    expect_equal(dim(fitted(fit, units = "original")), c(12, 8, 6))
    expect_equal(nrow(confint(fit, mode = "gene")), 8)
    expect_lt(coco_associate(fit, list(gene = data.frame(kind = factor(truth$gene))))$p.value, 0.01)
    expect_equal(sum(coco_path(fit)$selected), 1)
  }
})

test_that("fits of rates and of tables open and select", {
  for (name in c("rates", "tables")) {
    fit <- readRDS(test_path("fixtures", paste0(name, "-format-4.rds")))
    expect_same_clusters(fit$clusters[1], truth[1])
    expect_output(print(summary(fit)), "Clusters of gene")
    expect_same_clusters(coco_select(fit, k = c(gene = 2))$clusters[1], truth[1])
    expect_false(anyNA(coef(fit, units = "original")))
  }
})
