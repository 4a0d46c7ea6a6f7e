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

# What the default of two threads costs while another process keeps a core busy.
bench_crowded <- function() {
  install_absent(c(callr = "0.0"))
  rival <- callr::r_bg(function() repeat sqrt(2), supervise = TRUE)
  on.exit(rival$kill())
  report_draws(over_draws(function(seed) {
    x <- cube(60, seed)$x
    on_threads <- function(threads) function() coco(x, control = coco_control(threads = threads))
    seconds <- timed_in_turn(list(one = on_threads(1), two = on_threads(2)), 3)
    c(seconds, `times as long` = seconds[["two"]] / seconds[["one"]])
  }))
}

# The package does not export its core, so this links to the objects that installing it left.
bench_bandwidth <- function() {
  objects <- shQuote(normalizePath(Sys.glob("src/coco/*/*.o")))
  Sys.setenv(
    PKG_CPPFLAGS = paste0("-I", shQuote(normalizePath("src"))),
    PKG_LIBS = paste(objects, collapse = " ")
  )
  on.exit(Sys.unsetenv(c("PKG_CPPFLAGS", "PKG_LIBS")))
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
