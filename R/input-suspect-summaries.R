# Warnings about slices that are not measurements: totals, a counter's leftovers and row numbers.

warn_summaries <- function(x, arg, runtime = quiet_runtime()) {
  for (d in seq_along(dim(x))) {
    found <- c(grep(leftover_names, dimnames(x)[[d]], perl = TRUE), total_slice(x, d, runtime))
    if (length(found) > 0) {
      warn(
        "In {.arg {arg}}, the {cli::qty(length(found))}slice{?s} {name_slices(x, d, found)} of mode
         {quote_text(mode_names(x)[d])} {cli::qty(length(found))}{?seems/seem} to be a summary.",
        "Totals and unassigned reads are treated as data, so drop them."
      )
    }
  }
}

# The rows in which HTSeq and STAR count the reads that went to no gene.
leftover_names <- paste0(
  "^(X?__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|",
  "N_(unmapped|multimapping|noFeature|ambiguous))$"
)

# A slice that is called a total and, but for rounding, adds up to as much as all the others.
total_slice <- function(x, mode, runtime) {
  named <- grep("(^|[\\W_])(totals?|sum|all)($|[\\W_])", dimnames(x)[[mode]], TRUE, perl = TRUE)
  if (length(named) > 0 && dim(x)[mode] > 2) {
    sums <- c(block_sums(x, slice_blocks(x, mode), runtime)$sums)
    named[which(abs(2 * sums[named] / sum(sums) - 1) < 0.005)]
  }
}

# write.csv() puts the row numbers first, and read.csv() takes them for a column.
warn_row_numbers <- function(x, arg) {
  counts_up <- x[1] %in% 0:1 && isTRUE(all(diff(x[, 1]) == 1))
  if (counts_up && nrow(x) >= 10 && !is.null(colnames(x))) {
    warn(
      "In {.arg {arg}}, the column {.var {colnames(x)[1]}} seems only to number the rows, and is
       being treated as data.",
      "If so, use {.code {arg}[, -1]}, or read the file with {.code row.names = 1}."
    )
  }
}
