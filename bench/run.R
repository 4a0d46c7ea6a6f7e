# Measures the installed cvxcoclust beside its peers, in one run on an otherwise idle machine.
#   Rscript bench/run.R [part ...] [data=FOLDER]
# The parts are listed below; the default is all of them. FOLDER holds real arrays: see measure.R.
source("tools/setup.R")
install_package()
library(cvxcoclust)
for (file in setdiff(dir("bench", "[.]R$"), "run.R")) source(file.path("bench", file))

parts <- list(
  unseen = bench_unseen, accuracy = bench_accuracy, verdicts = bench_verdicts,
  stability = bench_stability, real = bench_real, blanks = bench_blanks, threads = bench_threads,
  crowded = bench_crowded, tensorsparse = against_tensorsparse, ccmmr = against_ccmmr,
  algorithm1 = against_algorithm1, scaling = bench_scaling, shapes = bench_shapes,
  long = bench_long, clicks = bench_clicks, neighbours = bench_neighbours, sparse = bench_sparse,
  disk = bench_disk, tables = bench_tables
)
asked <- commandArgs(trailingOnly = TRUE)
is_folder <- startsWith(asked, "data=")
folder <- if (any(is_folder)) sub("data=", "", asked[is_folder][1])
asked <- if (all(is_folder)) names(parts) else asked[!is_folder]
describe_machine()
for (part in match.arg(asked, names(parts), several.ok = TRUE)) {
  cat("\n==", part, "\n")
  do.call(parts[[part]], list(folder)[seq_along(formals(parts[[part]]))])
}
