parts <- withr::with_seed(1, matrix(rgamma(240, 4), 20, dimnames = list(letters[1:20], NULL)))

with_row <- function(x, row, after) rbind(x, extra = row)[append(1:20, 21, after), ]

test_that("a total or a mean is named wherever it stands, in any mode", {
  for (after in c(0, 7, 20)) {
    total <- with_row(parts, round(colSums(parts), 2), after)
    expect_warning(check_array(total), "\"extra\" of mode \"mode1\" is the sum of the others")
    expect_warning(check_array(unname(t(total))), paste("slice", after + 1, "of mode \"mode2\""))
    expect_warning(check_cells(as_lazy(with_row(parts, colSums(parts), after)), "x"), "\"extra\"")
    expect_warning(check_array(with_row(parts, colMeans(parts), after)), "\"extra\".*mean")
  }
  expect_warning(check_array(addmargins(Titanic, 1)), "\"Sum\" of mode \"Class\"")
  holed <- with_holes(parts, 0.1)
  expect_warning(check_array(with_row(holed, colSums(holed, na.rm = TRUE), 20)), "\"extra\"")
  percents <- round(100 * proportions(parts, 1), 1)
  expect_warning(check_array(cbind(percents, all = 100)), "\"all\"")
})

test_that("a subtotal is named, and so is a total that other summaries follow", {
  expect_warning(check_array(with_row(parts, colSums(parts[1:6, ]), 6)), "those before it")
  expect_warning(check_array(with_row(parts, colSums(parts[15:20, ]), 14)), "those after it")
  footed <- rbind(parts, n = colSums(parts), most = apply(parts, 2, max))
  expect_warning(check_array(footed), "\"n\".*those before it")
})

test_that("a counter's leftovers are named by their share", {
  reads <- planted_counts(c(200, 200), c(8, 8), rate = 20)$x
  rownames(reads) <- paste0("g", 1:400)
  depth <- colSums(reads)
  left <- withr::with_seed(1, round(rbind(p = runif(16, 0.2, 0.5) * depth, q = depth / 5)))
  last <- rbind(reads, left)
  for (x in list(rbind(left, reads), t(last), last[c(99:402, 1:98), ])) {
    expect_warning(check_array(x), "slices \"p\", \"q\".*% of all counts")
    expect_warning(check_cells(as_lazy(x), "x"), "slices \"p\", \"q\"")
  }
})

test_that("a name alone, or a pattern without noise, draws no warning", {
  for (x in list(cbind(parts, total = 2), outer(1:7, 1:9), matrix(1:35, 7), scale(parts))) {
    expect_silent(check_array(x))
  }
})

test_that("zeros that match among missing cells draw no warning", {
  for (seed in 1:12) {
    x <- withr::with_seed(seed, replace(rbinom(2e4, 20, 0.03) / 20, runif(2e4) > 0.1, NA))
    expect_silent(warn_summaries(array(x, c(50, 20, 20)), FALSE, "x"))
  }
})
