# Installing and testing the package with base R alone, for the other scripts in this folder.
# They all run from the top of the repository.

# The lowest usable version of each package in some fields of DESCRIPTION, named by package.
dependencies <- function(fields) {
  listed <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(listed[!is.na(listed)], ",")))
  versions <- ifelse(grepl(">=", entries), sub(".*>=\\s*([0-9.-]+).*", "\\1", entries), "0.0")
  names(versions) <- sub("[[:space:](].*", "", entries)
  versions[!names(versions) %in% c("R", "")]
}

required_packages <- function() dependencies(c("Depends", "Imports", "LinkingTo"))

# CRAN does not have these. Their tests are skipped where they are absent.
bioconductor_packages <- c(
  "Biobase", "bladderbatch", "DelayedArray", "HDF5Array", "S4Vectors", "SummarizedExperiment"
)

on_cran <- function(versions) versions[!names(versions) %in% bioconductor_packages]

debian_names <- function(packages) {
  sprintf("r-%s-%s", ifelse(packages %in% bioconductor_packages, "bioc", "cran"), tolower(packages))
}

# Leaves out the suggested packages that only the documentation uses.
test_packages <- function() {
  suggested <- on_cran(dependencies("Suggests"))
  code <- unlist(lapply(dir("tests", "[.]R$", full.names = TRUE, recursive = TRUE), readLines))
  suggested[vapply(names(suggested), function(name) any(grepl(name, code, fixed = TRUE)), NA)]
}

lint_packages <- function() c(lintr = "3.0.2", dependencies("Suggests")["testthat"])

# Loads nothing, because a loaded package cannot be upgraded.
absent <- function(versions) {
  usable <- function(name, lowest) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= lowest
  }
  unique(names(versions)[!as.logical(Map(usable, names(versions), versions))])
}

# The library that install.packages() would use at the console, created if need be.
writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    if (file.access(personal, 2) != 0) {
      stop("No R library is writable. Set R_LIBS_USER to a folder that is.", call. = FALSE)
    }
    .libPaths(c(personal, .libPaths()))
  }
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  .libPaths()[1]
}

core_count <- function() min(parallel::detectCores(), 4, na.rm = TRUE)

# Runs one of R's programs as a line of progress. Its output is shown only if it fails, or if
# `worked()` says that it did.
run_step <- function(label, program, arguments, worked = function() TRUE) {
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = paste0("-j", core_count()))
  message(label, " ... ", appendLF = FALSE)
  log <- tempfile()
  start <- Sys.time()
  status <- system2(file.path(R.home("bin"), program), shQuote(arguments), log, log)
  success <- status == 0 && worked()
  seconds <- as.double(Sys.time() - start, units = "secs")
  message(if (success) sprintf("done in %.0f s", seconds) else "failed:")
  if (!success) writeLines(readLines(log, warn = FALSE), stderr(), useBytes = TRUE)
  success
}

# The same for a call, in a new R process.
run_call <- function(label, call, ...) {
  script <- tempfile(fileext = ".R")
  writeLines(c("options(warn = 1)", deparse(call)), script)
  run_step(label, "Rscript", script, ...)
}

install_absent <- function(versions, optional = FALSE) {
  wanted <- absent(versions)
  if (length(wanted) == 0) {
    return(invisible())
  }
  repos <- getOption("repos")
  if (length(repos) == 0 || "@CRAN@" %in% repos) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  lib <- writable_library()
  message("Installing ", toString(wanted), " into ", lib)
  for (name in wanted) {
    # An earlier package may have brought this one along.
    present <- function() !name %in% absent(versions)
    label <- sprintf("  [%d/%d] %s and what it needs", match(name, wanted), length(wanted), name)
    call <- bquote({
      # The Makefiles of some packages, such as ECOSolveR, fail in a parallel make.
      Sys.unsetenv("MAKEFLAGS")
      utils::install.packages(.(name), .(lib), .(getOption("repos")), Ncpus = .(core_count()))
    })
    if (!present()) run_call(label, call, present)
  }
  failed <- toString(absent(versions))
  if (nzchar(failed) && !optional) {
    stop("Could not install ", failed, ". The messages above say why.", call. = FALSE)
  }
  if (nzchar(failed)) message("Going on without the optional ", failed, ".")
}

install_from <- function(folder, label) {
  run_step(label, "R", c("CMD", "INSTALL", paste0("--library=", writable_library()), folder))
}

# Object files stay in src/, so a second run compiles only what has changed. An installation that
# has the vignettes gets them again.
install_package <- function(vignettes = nzchar(system.file("doc", package = "cvxcoclust"))) {
  force(vignettes)
  install_absent(required_packages())
  if (!install_from(".", paste("Compiling and installing cvxcoclust into", writable_library()))) {
    stop("Could not install cvxcoclust. It needs a C++17 compiler and make.", call. = FALSE)
  }
  if (vignettes && !install_vignettes()) {
    message("Going on without the vignettes. Read them in the folder vignettes/.")
  }
}

# R CMD build would compile the package twice more. A copy that keeps its object files needs none.
install_vignettes <- function() {
  if (length(absent(dependencies("Suggests")[c("knitr", "rmarkdown")])) > 0 ||
    !rmarkdown::pandoc_available()) {
    message("Building the vignettes needs the R packages knitr and rmarkdown, and pandoc.")
    return(FALSE)
  }
  # The first vignette's data. They need ggplot2, which takes too long to build unasked.
  if (nzchar(system.file(package = "ggplot2"))) install_absent(c(dslabs = "0.0"), optional = TRUE)
  copy <- file.path(tempfile(), "cvxcoclust")
  dir.create(file.path(copy, "inst", "doc"), recursive = TRUE)
  on.exit(unlink(dirname(copy), recursive = TRUE))
  file.copy(dir(), copy, recursive = TRUE, copy.date = TRUE)
  build <- bquote(tools::buildVignettes(dir = .(copy), tangle = TRUE))
  if (!run_call("Building the vignettes", build)) {
    return(FALSE)
  }
  built <- dir(file.path(copy, "vignettes"), "[.](Rmd|html|R)$", full.names = TRUE)
  file.copy(built, file.path(copy, "inst", "doc"), overwrite = TRUE)
  install_from(copy, "Installing the vignettes")
}

install_test_packages <- function() {
  # testthat needs fs, which builds from source only with the system library libuv or with cmake.
  if (nzchar(Sys.which("cmake"))) Sys.setenv(USE_BUNDLED_LIBUV = "1")
  wanted <- test_packages()
  install_absent(c(required_packages(), wanted["testthat"]))
  install_absent(wanted, optional = TRUE)
}

# Tests the installed package, counts the expectations and ends R. Without `all`, it skips what CRAN
# would.
run_tests <- function(all = TRUE) {
  Sys.setenv(NOT_CRAN = tolower(all))
  reporter <- testthat::CheckReporter$new()
  testthat::test_dir(
    "tests/testthat",
    reporter = reporter, package = "cvxcoclust", load_package = "installed",
    stop_on_failure = FALSE
  )
  failed <- reporter$problems$size()
  cat(sprintf("%d passed, %d failed\n", reporter$n_ok, failed))
  quit(status = as.integer(failed > 0 || reporter$n_ok == 0))
}
