# What the C++ core borrows from R: a thread count, a vector width and a progress callback.

loaded_in <- new.env()

.onLoad <- function(libname, pkgname) loaded_in$process <- Sys.getpid()

# The cores are then taken by the other forks.
is_forked <- function() Sys.getpid() != loaded_in$process

default_threads <- function() {
  asked <- strtoi(sub(",.*", "", Sys.getenv("OMP_NUM_THREADS")), 10)
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  if (is.na(asked) || asked < 1) 2L else if (limited) min(asked, 2L) else asked
}

instruction_sets <- c(portable = 16L, avx2 = 32L, avx512 = 64L)

vector_bytes <- function() {
  asked <- check_choice(
    getOption("cvxcoclust.instructions", "avx512"), names(instruction_sets),
    arg = "options(cvxcoclust.instructions)"
  )
  min(instruction_sets[[asked]], cpp_widest_vector())
}

# `tick(status)` keeps a progress bar moving. The bar closes when `frame` returns. `passes` keeps
# what this call has read from an array in chunks.
new_runtime <- function(control, frame = parent.frame()) {
  threads <- control$threads
  if (is.null(threads)) threads <- min(default_threads(), cpp_openmp_threads())
  tick <- function(status = NULL) NULL
  if (control$progress) {
    bar <- cli::cli_progress_bar(
      format = "{cli::pb_spin} {cli::pb_status} [{cli::pb_elapsed}]",
      current = FALSE, .envir = frame
    )
    tick <- function(status = NULL) cli::cli_progress_update(id = bar, status = status)
  }
  list(
    threads = if (is_forked()) 1L else min(threads, cpp_available_threads()),
    vector_bytes = vector_bytes(), memory = control$memory,
    tick = tick, passes = new.env(parent = emptyenv())
  )
}

# For short passes over an array.
quiet_runtime <- function() new_runtime(coco_control(threads = 1, progress = FALSE))
