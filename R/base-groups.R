# Finding equal rows exactly, by sorting.

# For a list of columns without NA, one number per row that equal rows share. The numbers follow
# the sorted rows, with the first column as the most significant.
group_rows <- function(columns) {
  sorted <- do.call(order, c(unname(columns), method = "radix"))
  differs <- FALSE
  for (column in columns) {
    column <- column[sorted]
    differs <- differs | column[-1] != column[-length(column)]
  }
  replace(sorted, sorted, cumsum(c(1L, differs)))
}
