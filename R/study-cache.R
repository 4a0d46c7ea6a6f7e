# Finished replicates on disk: one file per task, holding its scores by method.

check_cache <- function(cache) {
  if (!is.character(cache) || length(cache) != 1 || is.na(cache)) {
    abort("{.arg cache} must be the path of a directory, not {describe(cache)}.")
  }
  dir.create(cache, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(cache) || file.access(cache, 2) != 0) {
    abort("{.arg cache} must be a directory that you can write to, and {.file {cache}} is not.")
  }
}

# A hash that is the same in every session. A function counts by its text, which compiling does not
# change, and by the values that it names or, if it belongs to a package, by that one's version.
fingerprint <- function(...) {
  seen <- list()
  contents <- function(x) {
    if (is.list(x)) {
      return(list(lapply(unclass(x), contents), attributes(x)[c("class", "dim", "row.names")]))
    }
    if (!is.function(x) && !is.environment(x)) {
      return(if (is.language(x)) deparse(x) else x)
    }
    known <- Position(function(other) identical(other, x), seen)
    if (!is.na(known)) {
      return(known)
    }
    seen <<- c(seen, list(x))
    if (is.function(x)) {
      list(deparse(x, control = c("niceNames", "digits17")), contents(named_values(x)))
    } else if (identical(x, topenv(x))) {
      environmentName(x)
    } else {
      contents(as.list.environment(x, all.names = TRUE, sorted = TRUE))
    }
  }
  digest::digest(contents(list(...)))
}

named_values <- function(f) {
  home <- environment(f)
  if (is.null(home) || isNamespace(home)) {
    return(if (!is.null(home)) getNamespaceVersion(home))
  }
  # codetools warns of the `...` of an enclosing function, and does not list them.
  names <- sort(suppressWarnings(codetools::findGlobals(f)), method = "radix")
  has_outer_dots <- "..." %in% setdiff(all.names(body(f)), names(formals(f)))
  dots <- if (has_outer_dots) attempt(eval(quote(list(...)), home))$value
  c(mget(names, home, ifnotfound = list(NULL), inherits = TRUE), dots)
}

cache_file <- function(cache, task) file.path(cache, paste0(task$key, ".rds"))

# A file that is absent or damaged counts as work still to do.
read_scores <- function(task, cache) {
  if (!is.null(cache)) attempt(readRDS(cache_file(cache, task)))$value
}

# Failures are left out, so that a later call tries them again. Renaming makes the write atomic.
write_scores <- function(scores, task, cache) {
  partial <- tempfile("partial", cache)
  saveRDS(Filter(function(rows) all(is.na(rows$error)), scores), partial)
  file.rename(partial, cache_file(cache, task))
}

# The scores of every task, read from `cache` where it has them and computed where not.
complete_tasks <- function(tasks, cache, progress) {
  scores <- lapply(tasks, read_scores, cache = cache)
  for (i in seq_along(tasks)) tasks[[i]]$methods[names(scores[[i]])] <- NULL
  pending <- Filter(function(task) length(task$methods) > 0, tasks)
  if (progress) bar <- cli::cli_progress_bar("Replicates", total = length(pending))
  run_tasks(pending, function(task, result) {
    scores[[task$key]] <<- c(scores[[task$key]], result)
    if (!is.null(cache)) write_scores(scores[[task$key]], task, cache)
    if (progress) cli::cli_progress_update(id = bar)
  })
  scores
}
