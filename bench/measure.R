# What every part of the benchmark shares: problems, clocks and the report.

describe_machine <- function() {
  info <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- c(grep("model name", info, value = TRUE), "")
  cat(R.version.string, "on", parallel::detectCores(), "cores", sub(".*: ", "", cpu[1]), "\n")
}

planted <- function(sizes, sigma, seed = 1) {
  set.seed(seed)
  simulate_checkerbox(sizes, sigma)
}

cube <- function(side, seed = 1) planted(rep(list(c(side, side) / 2), 3), 4, seed)

accuracy <- function(found, truth) mean(mapply(adjusted_rand, found, truth))

# The `value` of `run()`, and its median time in `seconds`.
timed <- function(run, times = 3) {
  value <- NULL
  seconds <- replicate(times, system.time(value <<- run())[["elapsed"]])
  list(value = value, seconds = stats::median(seconds))
}

# The median seconds of each of `runs`, a list of functions. They take turns, so that a slow spell
# of the machine hits all alike, and a quick one is repeated until the clock can resolve it. A
# slow one stops after ten seconds in all.
timed_in_turn <- function(runs, times = 5) {
  seconds <- matrix(NA, times, length(runs), dimnames = list(NULL, names(runs)))
  for (turn in seq_len(times)) {
    for (i in which(colSums(seconds, na.rm = TRUE) < 10)) {
      repeats <- if (turn == 1) 1 else ceiling(0.2 / max(seconds[1, i], 0.001))
      total <- system.time(for (r in seq_len(repeats)) runs[[i]]())
      seconds[turn, i] <- total[["elapsed"]] / repeats
    }
  }
  apply(seconds, 2, stats::median, na.rm = TRUE)
}

# `seconds` and `index` (adjusted Rand) of the default fit.
time_coco <- function(problem, times = 3, ...) {
  result <- timed(function() coco(problem$x, ...), times)
  stopifnot(result$value$convex$converged)
  modes <- result$value$modes
  index <- accuracy(coco_clusters(result$value)[modes], problem$clusters[modes])
  c(seconds = result$seconds, index = index)
}

# The median and the worst of each column of `runs`, which has a row per draw.
report_draws <- function(runs) {
  is_score <- colnames(runs) %in% c("index", "Louvain")
  worst <- ifelse(is_score, apply(runs, 2, min), apply(runs, 2, max))
  report(median = apply(runs, 2, stats::median), worst = worst)
}

# One row of `measure(seed)` for each of 20 draws.
over_draws <- function(measure, draws = 20) do.call(rbind, lapply(seq_len(draws), measure))

# Calls `run(input)` in a fresh process, and adds to its result the `peak` of resident memory in
# bytes and how much of that it `added`. These come from what Linux reports, and are NA elsewhere.
# Free pages are handed back first, or their reuse would hide some of what was added.
# A `library` may hold another version of the package.
in_fresh_process <- function(run, input, library = NULL) {
  install_absent(c(callr = "0.0"))
  paths <- c(library, .libPaths())
  given <- list(run, input, tempdir())
  callr::r(args = given, libpath = paths, timeout = 1800, function(run, input, cache) {
    library("cvxcoclust")
    source("bench/measure.R")
    if (!file.exists("/proc/self/clear_refs")) {
      return(c(run(input), peak = NA, added = NA))
    }
    resident <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      1024 * as.numeric(gsub("\\D", "", line))
    }
    if (isS4(input$x)) dim(input$x)
    release <- Rcpp::cppFunction(
      "void release() { malloc_trim(0); }",
      includes = "#include <malloc.h>", cacheDir = cache
    )
    gc()
    release()
    writeLines("5", "/proc/self/clear_refs")
    before <- resident("VmRSS")
    c(run(input), peak = resident("VmHWM"), added = resident("VmHWM") - before)
  })
}

# Adds `copies`: the rise in peak memory, as a multiple of the input's size.
measure_coco <- function(problem, ...) {
  problem$arguments <- list(...)
  result <- in_fresh_process(input = problem, function(problem) {
    do.call(time_coco, c(list(problem, times = 1), problem$arguments))
  })
  c(result[c("seconds", "index")], copies = result[["added"]] / as.double(object.size(problem$x)))
}

report <- function(...) print(signif(rbind(...), 3))

report_ratio <- function(what, ratio) cat(what, ": ", signif(ratio, 3), "\n", sep = "")

geometric_mean <- function(x) exp(mean(log(x)))

# The peers serve the benchmark only, and it goes on without them.
has_peer <- function(name) {
  install_absent(stats::setNames("0.0", name), optional = TRUE)
  found <- suppressMessages(requireNamespace(name, quietly = TRUE))
  cat(name, if (found) format(utils::packageVersion(name)) else "could not be installed", "\n")
  found
}

labelled_rows <- function(x, labels, transform = "none") {
  x <- if (is.data.frame(x)) as.matrix(x) else x
  dimnames(x) <- stats::setNames(vector("list", length(dim(x))), paste0("mode", seq_along(dim(x))))
  list(x = x, labels = list(mode1 = labels), transform = transform)
}

fit_real <- function(set, ...) coco(set$x, transform = c(set$transform, "none")[1], ...)

# A folder holds one .rds file per array: a list of `x` and, optionally, `transform` and `labels`,
# the known groups in a list named by mode.
real_arrays <- function(folder) {
  if (is.null(folder)) {
    return(list(
      iris = labelled_rows(iris[1:4], iris$Species),
      nyc_departures = list(x = cvxcoclust::nyc_departures), volcano = list(x = volcano)
    ))
  }
  files <- dir(folder, "[.]rds$", full.names = TRUE)
  stats::setNames(lapply(files, readRDS), sub("[.]rds$", "", basename(files)))
}
