slices <- c("s1", "s2", "s3", "s4")
facts_of <- function(facts, names = slices) match_facts(facts, names, 4, "facts", "site")
sheet <- data.frame(arm = c("a", "b", "b", "a"), age = c(30, 41, 52, 63))
shuffled <- cbind(sheet[1], id = slices, sheet[2])[c(3, 1, 4, 2), ]

test_that("names are matched as they look, and absent ones by the rule asked for", {
  places <- function(given, ...) match_names(given, length(given), slices, 4, "y", "site", ...)
  expect_identical(places(c("s4", "s9", "\ufeffs1", "s3", "s2")), c(3L, 5L, 4L, 1L))
  expect_identical(places(c("s4", "s2"), "NA"), c(NA, 2L, NA, 1L))
  expect_error(places(c("s1", "s2", "s3", "S4")), "`y` lacks slices of mode \"site\": \"s4\"")
  expect_warning(expect_identical(places(c("s1", "s2", "s3", "S4"), "position"), 1:4), "position")
  expect_error(places(c("s2", "s1", "s3", "S4"), "position"), "lacks slices")
  expect_error(places(c(slices, "s2")), "more than once: \"s2\"")
})

test_that("a sheet is matched by its row names, or by any column that names the slices", {
  expect_identical(facts_of(shuffled), sheet)
  expect_identical(facts_of(data.frame(shuffled, row.names = "id")), sheet)
  expect_identical(facts_of(transform(shuffled, id = factor(id))), sheet)
  expect_identical(facts_of(`rownames<-`(shuffled, letters[1:4])), sheet)
  expect_identical(facts_of(rbind(shuffled, list("c", "s9", 0))), sheet)
  numbered <- transform(shuffled, id = c(3, 1, 4, 2) * 1e5)
  expect_message(expect_identical(facts_of(numbered, paste0(1:4, "00000")), sheet), "column `id`")
  expect_identical(facts_of(sheet), sheet)
  expect_identical(match_facts(sheet, NULL, 4, "facts", "site"), sheet)
  skip_if_not_installed("S4Vectors")
  expect_identical(facts_of(S4Vectors::DataFrame(shuffled, row.names = NULL)), sheet)
  expect_identical(facts_of(S4Vectors::DataFrame(shuffled[-2], row.names = shuffled$id)), sheet)
})

test_that("a column that nearly names the slices is not passed over", {
  expect_error(facts_of(transform(shuffled, id = sub("s4", "s5", id))), "lacks.*\"s4\"")
  expect_error(facts_of(shuffled[-1, ]), "lacks.*\"s3\"")
  expect_error(facts_of(rbind(shuffled, shuffled)), "more than once")
  expect_error(facts_of(transform(shuffled, id = toupper(id))), "lacks.*names are \"S3\"")
  expect_error(facts_of(cbind(shuffled, twin = slices)), "`id` and `twin`.*different orders")
})

test_that("a vector is one column, matched by its names", {
  expected <- data.frame(site = c(1, 2, 3, 4))
  expect_identical(facts_of(c(s4 = 4, s1 = 1, s3 = 3, s2 = 2)), expected)
  expect_identical(facts_of(as.table(c(s4 = 4, s1 = 1, s3 = 3, s2 = 2))), expected)
})

test_that("named modes go to their places, and the others fill the rest", {
  expect_identical(order_modes(c("c", "", "a"), c("a", "b", "c")), 3:1)
  expect_identical(order_modes(NULL, c("a", "b")), 1:2)
})

test_that("names meet what make.names() made of them, on either side", {
  for (ids in list(paste0("S-", 1:4), paste0(1:4, "a"))) {
    typed <- transform(shuffled, id = ids[c(3, 1, 4, 2)])
    expect_identical(facts_of(typed, make.names(ids)), sheet)
    expect_identical(facts_of(data.frame(typed, row.names = "id"), make.names(ids)), sheet)
    expect_identical(facts_of(transform(typed, id = make.names(id)), ids), sheet)
  }
  expect_identical(find_names(c("a.b", "a-b"), c("a-b", "c")), c(NA, 1L))
  expect_identical(find_names("CD4+", "CD4-"), NA_integer_)
  expect_identical(find_names("CD4.", c("CD4+", "CD4-")), NA_integer_)
  expect_error(match_names("CD4.", 1, c("CD4+", "CD4-"), 2, "y", "site"), "more than once")
})

test_that("dates, times and ordered factors keep their class", {
  known <- data.frame(
    day = as.Date("2024-01-01") + 0:3, time = as.POSIXct("2024-01-01", "Asia/Tokyo") + 0:3,
    dose = ordered(c("low", "high", "low", "low"), c("low", "high"))
  )
  expect_identical(facts_of(cbind(known, id = slices)[4:1, ]), known)
  expect_equal(facts_of(as.POSIXlt(known$time))$site, known$time)
  expect_identical(facts_of(rev(setNames(known$day, slices)))$site, known$day)
})

test_that("a batch is removed by a shuffled sheet whose ids were altered in the array", {
  problem <- planted(c(20, 20), c(15, 15), sigma = 0.2)
  known <- data.frame(id = sprintf("S-%02d", 1:40), batch = c("a", "b"))
  x <- `rownames<-`(problem$x + 10 * outer(known$batch == "a", sin(1:30)), make.names(known$id))
  fit <- coco(x, adjust = list(mode1 = known[order(cos(1:40)), ]))
  expect_same_clusters(fit$clusters[1], problem$clusters[1])
})
