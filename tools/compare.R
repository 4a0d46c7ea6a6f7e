# Times the installed cvxcoclust against earlier versions on large arrays, on an idle machine.
#   Rscript tools/compare.R DISK_LIBRARY MEMORY_LIBRARY [ROWS] | tee FILE
# The libraries hold the versions to beat on disk and in memory. The array on disk has 10,000
# columns and ROWS rows: the default of 50,000 makes 4 GB, and takes about a quarter of an hour.
source("tools/setup.R")
library(cvxcoclust)
source("bench/measure.R")
source("bench/large.R")
asked <- commandArgs(trailingOnly = TRUE)
if (length(asked) < 2 || !all(dir.exists(file.path(asked[1:2], "cvxcoclust")))) {
  stop("Give two libraries that each hold a version of cvxcoclust.", call. = FALSE)
}

show <- function(what, run) {
  cat(what, ": ", toString(paste(names(run), signif(run, 3))), "\n", sep = "")
  run
}

# The median of some `times`, which leaves out the cost of loading.
in_memory <- function(what, problem, library = NULL, times = 3, ...) {
  problem$arguments <- list(times = times, ...)
  show(what, in_fresh_process(input = problem, library = library, function(problem) {
    do.call(time_coco, c(list(problem), problem$arguments))
  }))
}

compare <- function(what, a, b, field = "seconds") {
  report_ratio(paste("=>", what), a[[field]] / b[[field]])
}

describe_machine()
cube <- planted(rep(list(c(8, 8)), 5), 4)
now <- in_memory("16^5", cube)
compare("time over the earlier version's", now, in_memory("16^5, earlier", cube, asked[2]))

events <- planted_events(event_sizes(20000), 2e6, 1)
now <- in_memory("2e6 events", events, transform = "counts")
before <- in_memory("2e6 events, earlier", events, asked[2], transform = "counts")
compare("time over the earlier version's", now, before)
longer <- planted_events(event_sizes(200000), 2e7, 1)
now <- in_memory("2e6 events, once", events, times = 1, transform = "counts")
more <- in_memory("2e7 events, once", longer, times = 1, transform = "counts")
report_ratio("=> growth of the nonzero cells", length(longer$x@x) / length(events$x@x))
compare("growth of time", more, now)
compare("growth of memory", more, now, "added")
rm(longer)

disk <- planted_on_disk(tempfile(fileext = ".h5"), as.integer(c(asked[-(1:2)], 50000)[1]))
cat("On disk:", 8e-9 * length(disk$x), "GB, with a budget of 2 GB\n")
one <- show("one process", time_on_disk(disk, 1))
two <- show("two workers", time_on_disk(disk, 2))
compare("times faster with two workers", one, two)
report_ratio("=> by the model", one[["seconds"]] / (one[["seconds"]] - one[["reading"]] / 2))
before <- show("one process, earlier", time_on_disk(disk, 1, asked[1]))
compare("times faster than the earlier version", before, one)
