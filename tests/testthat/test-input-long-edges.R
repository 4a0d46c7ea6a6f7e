edges <- data.frame(from = c("b", "a", "c"), to = c("a", "c", "c"), weight = c(1, 2, 3))
network <- function(...) matrix(c(...), 3, dimnames = list(from = letters[1:3], to = letters[1:3]))
undirected <- function(data, ...) as_tensor(data, value = "weight", symmetric = 1:2, ...)

test_that("each row counts both ways, and a loop once", {
  expect_identical(undirected(edges, fill = 0), network(0, 1, 2, 1, 0, 0, 2, 0, 3))
  expect_identical(undirected(edges), network(NA, 1, 2, 1, NA, NA, 2, NA, 3))
  both <- rbind(edges, list("a", "b", 4))
  expect_error(undirected(both), "rows 1, 4.*its reverse.*aggregate")
  expect_identical(undirected(both, fill = 0, aggregate = sum), network(0, 5, 2, 5, 0, 0, 2, 0, 3))
})

test_that("ends of any types share their levels, beside other keys", {
  mixed <- data.frame(from = factor(c(10, 2)), to = c(1e5, 10), layer = c("x", "y"), weight = 1:2)
  x <- as_tensor(mixed, c("to", "layer", "from"), fill = 0, symmetric = c("from", "to"))
  expect_identical(dimnames(x)$to, c("2", "10", "100000"))
  expect_identical(x, aperm(x, 3:1), ignore_attr = TRUE)
  expect_identical(c(x["10", "x", "100000"], x["10", "y", "2"], sum(x)), c(1, 2, 6))
  edges[1:2] <- lapply(edges[1:2], factor, levels = c("c", "b", "a"))
  expect_identical(rownames(undirected(edges)), c("c", "b", "a"))
})

test_that("`symmetric` must name two keys", {
  for (wrong in list(TRUE, "from", c("from", "weight"))) {
    expect_error(as_tensor(edges, 1:2, symmetric = wrong), "two of the key.*\"from\", \"to\"")
  }
})

test_that("keys that nearly match draw a hint, and loops of no weight make them match", {
  expect_message(as_tensor(edges, 1:2), "3 x 2.*symmetric = c\\(\"from\", \"to\"\\)")
  expect_message(as_tensor(data.frame(i = 1:19, j = 2:20, y = 1), 1:2), "do not line up")
  expect_silent(as_tensor(cbind(expand.grid(day = 1:31, hour = 0:23), y = 1), 1:2))
  loops <- data.frame(from = letters[1:3], to = letters[1:3], weight = 0)
  square <- expect_silent(as_tensor(rbind(edges, loops), 1:2, fill = 0, aggregate = sum))
  expect_identical(square, network(0, 1, 0, 0, 0, 0, 2, 0, 3))
})
