# Two groups of samples under a batch effect that is far stronger, and a trend with age.
batched <- function(seed = 1) {
  withr::local_seed(seed)
  names <- list(gene = NULL, sample = paste0("s", 1:60))
  facts <- data.frame(batch = rep(c("a", "b", "c"), 20), age = runif(60), row.names = names$sample)
  groups <- rep(1:2, each = 30)
  effects <- withr::with_seed(0, normal(80, 6))
  x <- effects %*% t(cbind(5 * model.matrix(~ 0 + batch + age, facts), diag(2)[groups, ]))
  list(x = `dimnames<-`(x + normal(80, 60), names), facts = facts, groups = groups)
}

test_that("adjusted cells are the residuals of lm(), with missing cells and rows in any order", {
  study <- batched()
  for (x in list(study$x, with_holes(study$x, 0.2))) {
    expected <- t(apply(x, 1, function(gene) {
      resid(lm(gene ~ batch + age, study$facts, na.action = na.exclude))
    }))
    found <- transformed(x, adjust = list(sample = study$facts[60:1, ]))$x
    expect_equal(found, expected, ignore_attr = TRUE)
  }
})

test_that("the groups show once the batches are taken out", {
  study <- batched()
  expect_lt(adjusted_rand(coco(study$x)$clusters$sample, study$groups), 0.5)
  fit <- coco(study$x, adjust = list(sample = study$facts))
  expect_equal(unname(fit$clusters$sample), study$groups)
  expect_output(print(fit), "adjusted for batch, age")
  expect_message(tests <- coco_associate(fit, list(sample = study$facts)), "not valid")
  expect_true(all(tests$adjusted))
})

test_that("the adjustment carries through a saved fit, prediction, selection and a split", {
  study <- batched()
  fit <- unserialize(serialize(coco(study$x, adjust = list(sample = study$facts)), NULL))
  new <- batched(seed = 2)
  found <- predict(fit, new$x, "sample", adjust = list(sample = new$facts))
  expect_equal(unname(found), new$groups)
  expect_error(predict(fit, new$x, "sample"), "adjusted for `batch` and `age`")
  new$facts$batch[1] <- "d"
  expect_error(predict(fit, new$x, "sample", list(sample = new$facts)), "does not know: \"d\"")
  expect_identical(coco_select(fit, k = c(gene = 2))$clusters$sample, fit$clusters$sample)
  stability <- tidy(coco_stability(fit, 4))
  expect_gt(mean(stability$stability[stability$mode == "sample"], na.rm = TRUE), 0.95)
  alone <- coco(study$x[, 1:30], adjust = list(sample = study$facts[1:30, ]))
  expect_equal(coco_split(fit, "sample", 1)$x, alone$x)
})

test_that("covariates that cannot work are named", {
  study <- batched()
  adjust <- function(facts) transformed(study$x, adjust = list(sample = facts))
  twice <- transform(study$facts, lab = batch == "a")
  expect_warning(adjust(twice), "`lab` is constant, or aliased")
  expect_error(adjust(transform(study$facts, id = rownames(study$facts))), "would leave nothing")
  study$facts$age[3] <- NA
  expect_error(adjust(study$facts), "`age` is missing or infinite for.*s3")
  expect_error(coco(study$x, adjust = study$facts), "must be a list named by mode")
})
