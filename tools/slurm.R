# Fits an array on disk as Slurm jobs, one of which is killed, and requires the fit of one process.
# It uses the installed package. Run it through tools/slurm.sh.
library(cvxcoclust)
setwd(tempdir())
set.seed(1)
problem <- simulate_checkerbox(list(c(2500, 1500), c(600, 400)), 2)
file <- file.path(getwd(), "x.h5")
x <- HDF5Array::writeHDF5Array(problem$x, file, "x", chunkdim = c(1000, 500), level = 0)
control <- coco_control(memory = 1e8, threads = 1)
alone <- coco(x, control = control)

writeLines(con = "slurm.tmpl", c(
  "#!/bin/bash",
  "#SBATCH --job-name=<%= job.name %> --output=<%= log.file %> --cpus-per-task=1",
  "Rscript -e 'batchtools::doJobCollection(\"<%= uri %>\")'"
))
future::plan(future.batchtools::batchtools_slurm, template = "slurm.tmpl", workers = 2)

# The first running job from the seventh on, which is in the middle of the fit.
system(wait = FALSE, paste(
  "(until job=$(squeue -h -t running -o %i | awk '$1 >= 7' | head -1); [ -n \"$job\" ];",
  "do sleep 0.2; done; sleep 1; scancel --full --signal=KILL $job; echo Killed job $job)"
))
lost <- 0
shared <- withCallingHandlers(coco(x, control = control), warning = function(w) {
  lost <<- lost + grepl("worker was lost", conditionMessage(w))
})
print(table(state = system("squeue -h -t all -o %T", intern = TRUE)))
stopifnot(lost == 1, identical(shared, alone))
cat("One worker was lost, and the fit is identical.\n")
