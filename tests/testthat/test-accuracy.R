# The adjusted Rand index against known groups of real data, so that a fall is noticed. Each set has
# the least that it should score, a little below what it did when it was added.

public <- function(name, package) {
  get(utils::data(list = name, package = package, envir = environment())[1])
}

labelled <- function(table, label, ...) {
  table <- as.data.frame(table)
  list(x = table[setdiff(names(table), label)], truth = table[[label[1]]], ...)
}

real_sets <- function() {
  biopsies <- stats::na.omit(public("biopsy", "MASS"))
  votes <- public("HouseVotes84", "mlbench")
  tissues <- public("tissue_gene_expression", "dslabs")
  tumours <- public("brca", "dslabs")
  penguins <- stats::na.omit(public("penguins", "modeldata"))
  list(
    iris = labelled(iris, "Species", least = 0.5),
    biopsies = labelled(biopsies, c("class", "ID"), least = 0.8),
    olives = labelled(public("olive", "dslabs"), c("area", "region"), scale = 2, least = 0.6),
    tissues = list(x = tissues$x, truth = tissues$y, center = 2, least = 0.65),
    tumours = list(x = tumours$x, truth = tumours$y, scale = 2, least = 0.6),
    penguins = labelled(penguins, c("species", "island", "sex"), scale = 2, least = 0.85),
    shapes = list(x = cluster::ruspini, truth = rep(1:4, c(20, 23, 17, 15)), least = 0.95),
    votes = labelled(votes, "Class", transform = "mixed", least = 0.4),
    zoo = labelled(public("Zoo", "mlbench"), "type", transform = "mixed", least = 0.6),
    soybeans = labelled(public("Soybean", "mlbench"), "Class", transform = "mixed", least = 0.3)
  )
}

test_that("known groups of real data are found as well as they were", {
  for (package in c("cluster", "dslabs", "MASS", "mlbench", "modeldata")) {
    skip_if_not_installed(package)
  }
  sets <- real_sets()
  scores <- vapply(sets, function(set) {
    arguments <- set[setdiff(names(set), c("truth", "least"))]
    fit <- suppressMessages(suppressWarnings(do.call(coco, arguments)))
    adjusted_rand(unname(fit$clusters[[1]]), set$truth)
  }, 1)
  expect_equal(names(which(scores < vapply(sets, `[[`, 1, "least"))), character())
  expect_gt(mean(scores), 0.72)
})
