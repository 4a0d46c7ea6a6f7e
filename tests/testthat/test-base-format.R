test_that("a long text loses its middle", {
  expect_identical(shorten(c("abcdefghijkl", "ab\nc", NA), 9), c("abc...jkl", "ab c", "NA"))
})

test_that("texts that differ get labels that differ, and show where", {
  frame <- function(...) paste0(strrep("a", 20), ..., strrep("z", 20))
  expect_identical(shorten(frame(c(1, 2, 1)), 10), c("...aa1z...", "...aa2z...", "...aa1z..."))
  grid <- expand.grid(1:3, strrep("m", 30), 1:4, strrep("n", 30), 1:3)
  for (texts in list(frame(do.call(paste0, grid)), strrep("a", 30:40), c("a\nb", "a b"))) {
    for (width in c(10, 24)) {
      expect_identical(anyDuplicated(shorten(texts, width)), 0L)
      expect_lte(max(nchar(shorten(texts, width))), width)
    }
  }
})
