# How well the solver uses the machine.

describe_machine <- function() {
  info <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  cpu <- c(grep("model name", info, value = TRUE), "")
  cat(R.version.string, "on", parallel::detectCores(), "cores", sub(".*: ", "", cpu[1]), "\n")
}

bench_instructions <- function() {
  problem <- cube(60)
  report(t(vapply(c("portable", "avx2", "avx512"), function(instructions) {
    old <- options(cvxcoclust.instructions = instructions)
    on.exit(options(old))
    time_coco(problem, times = 5)
  }, numeric(2))))
  cat("A set that the processor lacks runs as the next narrower one.\n")
}

bench_bandwidth <- function() {
  include <- paste0("-I", shQuote(normalizePath("src")))
  Sys.setenv(PKG_CPPFLAGS = include)
  on.exit(Sys.unsetenv("PKG_CPPFLAGS"))
  compiled <- new.env()
  Rcpp::sourceCpp("bench/bandwidth.cpp", env = compiled)
  x <- cube(160)$x
  graphs <- coco_weights(x)$graphs
  for (threads in 1:2) {
    rates <- compiled$dual_pass_rates(x, graphs, threads)
    cat(threads, "thread(s), GB/s\n")
    report(rates / 1e9)
    report_ratio("share of the bandwidth", rates[["dual pass"]] / rates[["triad"]])
  }
}
