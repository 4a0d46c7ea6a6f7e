# Lints all R code, by the rules in .lintr.
source("tools/setup.R")
install_absent(lint_packages())

# lintr looks up the names that a function uses in the installed package and on the search path.
install_package()
library(testthat)
helpers <- new.env(parent = asNamespace("cvxcoclust"))
invisible(source_test_helpers("tests/testthat", helpers))
for (file in c("bench/measure.R", "bench/unseen.R")) sys.source(file, helpers)
attach(helpers, warn.conflicts = FALSE)

# lintr does not see that a message uses a variable between braces.
is_used_in_message <- function(lint) {
  name <- sub("^local variable .(.+). assigned but may not be used$", "\\1", lint$message)
  if (name == lint$message || !endsWith(lint$filename, ".R")) {
    return(FALSE)
  }
  tokens <- utils::getParseData(parse(lint$filename, keep.source = TRUE))
  later <- tokens$text[tokens$token == "STR_CONST" & tokens$line2 >= lint$line_number]
  any(grepl(paste0("[{][^}]*\\b", name, "\\b"), later, perl = TRUE))
}

folders <- c("R", "bench", "data-raw", "inst", "tests", "tools", "vignettes")
files <- dir(folders, "[.](R|Rmd)$", full.names = TRUE, recursive = TRUE)
found <- unlist(lapply(files, lintr::lint), recursive = FALSE)
found <- Filter(Negate(is_used_in_message), found)
for (lint in found) print(lint)
cat(sprintf("%d lints in %d files\n", length(found), length(files)))
quit(status = as.integer(length(found) > 0))
