# The adjusted Rand index on mixed tables and on several tables, beside the usual methods. Each is
# run `untold`, and `told` the true number of groups.

packaged_data <- function(name, package) {
  place <- new.env()
  utils::data(list = name, package = package, envir = place)
  place[[name]]
}

# The package, the data set, the column of known groups, and any columns that give those away.
mixed_sources <- list(
  zoo = c("mlbench", "Zoo", "type"), soybean = c("mlbench", "Soybean", "Class"),
  biopsies = c("mlbench", "BreastCancer", "Class", "Id"),
  votes = c("mlbench", "HouseVotes84", "Class"), penguins = c("modeldata", "penguins", "species"),
  cars = c("MASS", "Cars93", "Type", "Manufacturer", "Model", "Make"),
  scat = c("modeldata", "scat", "Species"), crabs = c("MASS", "crabs", "sp", "index")
)

coco_indices <- function(fit, truth) {
  told <- coco_select(fit, k = c(length(unique(truth)), NA))
  vapply(list(untold = fit, told = told), function(own) {
    adjusted_rand(unname(coco_clusters(own)[[1]]), truth)
  }, 1)
}

# `cut(k)` gives labels. Untold, the count is the one with the widest silhouette.
peer_indices <- function(cut, distances, truth) {
  cuts <- lapply(2:20, cut)
  widths <- vapply(cuts, function(labels) mean(cluster::silhouette(labels, distances)[, 3]), 1)
  chosen <- list(untold = cuts[[which.max(widths)]], told = cut(length(unique(truth))))
  vapply(chosen, function(labels) adjusted_rand(unname(labels), truth), 1)
}

score_mixed_table <- function(source) {
  frame <- as.data.frame(packaged_data(source[2], source[1]))
  truth <- frame[[source[3]]]
  frame <- frame[setdiff(names(frame), source[-(1:2)])]
  gower <- cluster::daisy(frame, "gower", warnType = FALSE)
  gower[is.na(gower)] <- mean(gower, na.rm = TRUE)
  medoids <- function(k) cluster::pam(gower, k, cluster.only = TRUE, pamonce = 5)
  c(
    coco = coco_indices(coco(frame, transform = "mixed"), truth),
    PAM = peer_indices(medoids, gower, truth)
  )
}

# Multiple factor analysis: standardised tables, each divided by its leading singular value, are
# reduced to five axes together. A missing cell gets its column's mean.
factor_scores <- function(tables) {
  balanced <- lapply(tables, function(x) {
    x <- scale(x)
    x[is.na(x)] <- 0
    x / norm(x, "2")
  })
  stats::prcomp(do.call(cbind, balanced), rank. = 5)$x
}

# Both methods get standardised variables. The tables list the same samples in one order.
score_bound_tables <- function(tables, truth) {
  scores <- factor_scores(tables)
  set.seed(1)
  centres <- function(k) stats::kmeans(scores, k, iter.max = 50, nstart = 20)$cluster
  c(
    coco = coco_indices(coco(coco_bind(tables, scale = TRUE)), truth),
    MFA = peer_indices(centres, stats::dist(scores), truth)
  )
}

# Six groups of 25: a wide table knows three kinds, a narrow one two, and another holds only noise.
# A share `absent` of the samples is missing from each of the first two.
score_planted_tables <- function(seed, absent) {
  set.seed(seed)
  groups <- expand.grid(kind = 1:3, half = 1:2, copy = 1:25)
  measure <- function(labels, width, gap) {
    centres <- matrix(stats::rnorm(max(labels) * width, sd = gap), max(labels))
    centres[labels, ] + stats::rnorm(length(labels) * width)
  }
  tables <- list(
    wide = measure(groups$kind, 1000, 0.3), narrow = measure(groups$half, 10, 1.5),
    noise = measure(groups$copy, 200, 0)
  )
  lost <- matrix(sample(nrow(groups), 2 * absent * nrow(groups)), ncol = 2)
  for (i in 1:2) tables[[i]][lost[, i], ] <- NA
  score_bound_tables(tables, paste(groups$kind, groups$half))
}

bench_tables <- function() {
  if (!all(vapply(c("cluster", "mlbench", "modeldata", "whitening"), has_peer, NA))) {
    return(invisible())
  }
  mixed <- t(suppressMessages(vapply(mixed_sources, score_mixed_table, numeric(4))))
  print(round(rbind(mixed, mean = colMeans(mixed)), 2))

  planted <- function(absent) rowMeans(vapply(1:5, score_planted_tables, numeric(4), absent))
  mice <- packaged_data("nutrimouse", "whitening")
  states <- list(crime = datasets::USArrests, life = datasets::state.x77)
  print(round(digits = 2, rbind(
    planted = planted(0), planted_absent = planted(0.1),
    mice = score_bound_tables(mice[c("gene", "lipid")], paste(mice$genotype, mice$diet)),
    states = score_bound_tables(states, datasets::state.region)
  )))
}
