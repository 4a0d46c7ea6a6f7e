test_that("each variable has a row, matched by name, with its own missing values dropped", {
  withr::local_seed(1)
  clusters <- rep(1:2, 30)
  x <- matrix(0, 60, 4, dimnames = list(patient = paste0("p", 1:60), gene = NULL))
  facts <- data.frame(
    ill = replace(clusters == 2, 1:6, NA), site = sample(c("u", "v"), 60, TRUE),
    age = replace(rnorm(60) + clusters, 60, NA), row.names = rownames(x)
  )
  annotation <- list(gene = 1:4, patient = facts[sample(60), ])
  rows <- coco_associate(known_fit(x, list(clusters, c(1, 1, 2, 2))), annotation)
  expect_named(rows, c("mode", "variable", "effect", "p.value", "n", "test", "adjusted", "note"))
  expect_identical(rows$mode, c("gene", rep("patient", 3)))
  expect_identical(rows$variable, c("gene", "ill", "site", "age"))
  expect_identical(rows$n, c(4L, 54L, 60L, 59L))
  expect_equal(rows$effect[2], 1)
  expect_equal(rows$p.value[3], chisq.test(facts$site, clusters, correct = FALSE)$p.value)
  expect_equal(rows$p.value[4], kruskal.test(facts$age, clusters)$p.value)
})

test_that("a variable that cannot be tested says why", {
  two <- rep(1:2, 3)
  rows <- rbind(
    associate(rep(NA, 6), two), associate(rep(2.5, 6), two), associate(1:6, rep(1, 6)),
    associate(c(1, NA, 2, NA, 3, NA), two), associate(two, 1:6), associate(letters[1:6], two)
  )
  expect_identical(rows$note, c(
    "no values", "one value", "one cluster", "one cluster", "one slice per cluster",
    "one slice per group"
  ))
  expect_true(all(is.na(rows[c("effect", "p.value", "test")])))
})

test_that("simulated p-values repeat, and leave the random state alone", {
  withr::local_seed(1)
  for (values in list(rnorm(12), sample(letters[1:3], 12, TRUE))) {
    state <- get_rng()
    first <- associate(values, rep(1:3, 4))
    expect_match(first$test, "simulated")
    expect_identical(get_rng(), state)
    runif(1)
    expect_identical(associate(values, rep(1:3, 4)), first)
  }
})

test_that("a covariate that was removed is known by its name, its values or its grouping", {
  withr::local_seed(1)
  fit <- noise_fit(c(12, 12), c(2, 2))
  batch <- rep(1:3, each = 4)
  age <- runif(12)
  facts <- data.frame(
    batch = sample(batch), run = replace(letters[4 - batch], 1, NA), months = 12 * age + 1,
    weight = runif(12), id = LETTERS[1:12], sex = rep(c("f", "m"), 6), same = 1
  )
  expect_false(any(expect_silent(coco_associate(fit, list(mode1 = facts)))$adjusted))
  fit$adjust <- list(mode1 = data.frame(batch = factor(batch), age))
  expect_message(
    rows <- coco_associate(fit, list(mode1 = facts, mode2 = facts)),
    "adjusted for \"batch\", \"run\", \"months\", so their p-values are not valid"
  )
  expect_identical(which(rows$adjusted), 1:3)
  fit$tie <- 1:2
  expect_message(coco_associate(fit, list(mode2 = batch)), "its p-value is not valid")
})

test_that("two bare vectors are not alike for being named after their mode", {
  fit <- noise_fit(c(12, 3), c(2, 2), adjust = list(mode1 = data.frame(mode1 = rep(1:3, 4))))
  expect_false(coco_associate(fit, list(mode1 = rep(1:2, 6)))$adjusted)
})

test_that("saved fits find their planted groups", {
  for (fit in fixture_fits()) {
    row <- coco_associate(fit, list(gene = rep(c("u", "v"), c(7, 5))))
    expect_equal(c(row$effect, row$p.value), c(1, 1 / choose(12, 5)))
  }
})

test_that("bad arguments are refused", {
  expect_error(coco_associate(1, list()), "`fit` must be")
  expect_error(coco_associate(gene_fit()), "`annotation` has no variables.*\"gene\"")
  expect_error(coco_associate(gene_fit(), list(gene = NULL)), "has no variables")
  expect_error(coco_associate(gene_fit(), data.frame(u = 1:4)), "list named by mode")
  expect_error(coco_associate(gene_fit(), list(gene = 1:3)), "3 slices.*has 4")
})
