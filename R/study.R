#' Run a simulation study
#'
#' Draws arrays with known clusters, gives each to several methods and scores their answers. It
#' runs the experiments of the paper by name, or your own design and methods.
#'
#' @param design The names of one or more experiments (see below), or a data frame with one row
#'   per setting.
#' @param methods A character vector of built-in methods (see below), or a list of such names and
#'   named functions. `NULL` means an experiment's own methods, or the first five built-in ones
#'   for a data frame. A function takes the array, and also the true mean if it has an argument
#'   `signal`. It returns a fit, a result of [coco_solve()], or a list of one label vector per mode.
#' @param generate For a data frame `design`, a function that takes its columns as arguments and
#'   returns a list of `x`, `clusters` and optionally `signal`, as [simulate_checkerbox()] does.
#' @param replicates A whole number: how many arrays to draw for each setting.
#' @param seed A whole number from which all the random streams derive.
#' @param cache The path of a directory that keeps each finished replicate, or `NULL`. A later call
#'   computes only what is missing or failed. It notices changes in `generate`, the methods and the
#'   variables that they use, but not in a file that they read.
#' @param progress `TRUE` or `FALSE`: show a progress bar?
#'
#' @section Experiments:
#' In the order of `vignette("simulations", "cvxcoclust")`, which has their settings and results:
#' `"weights"`, `"noise"`, `"runtime"`, `"imbalance"`, `"heteroskedastic"`, `"structure"`,
#' `"rectangular"`, `"cp"`, `"biclustering"` and `"clicks"`.
#'
#' @section Built-in methods:
#' Each runs on one thread.
#'
#' | name | method |
#' |---|---|
#' | `"default"` | [coco()] |
#' | `"td1"`, `"td2"` | the published method, with the `"score"` or `"heuristic"` Tucker rank |
#' | `"cpd_kmeans"`, `"cotec"` | [cpd_kmeans()] and [cotec()] |
#' | `"bicluster_td1"`, `"bicluster_td2"` | [bicluster_modes()] with the same two ranks |
#' | `"uniform"` | uniform weights, at the gamma that the eBIC picks |
#' | `"uniform_oracle"` | uniform weights, at the gamma whose estimate is nearest the true mean |
#' | `"uniform_theorem"` | uniform weights, at the least gamma that the paper's theorem allows |
#' | `"default_k2"`, `"cpd_kmeans_k2"` | told that each mode has two clusters |
#'
#' @section Random numbers and parallel work:
#' Each replicate has a random stream of its own, shared by all settings and methods. So a result
#' depends neither on where it runs nor on what else runs. R's random state is left alone.
#'
#' The work runs on any [future::plan()], which needs the package future.apply. Only the calling
#' process writes to `cache`. If a worker is lost, its replicates run again, with a warning;
#' set the plan anew afterwards.
#'
#' @return A data frame with one row per setting, replicate, method and mode. After the columns
#'   of the design come
#' * `replicate` and `method`;
#' * `mode`: a mode's name, or `"coclusters"` for the partition of the cells;
#' * `k` and `ari`: the number of clusters found, and [adjusted_rand()] against the truth;
#' * `mse`: the mean squared error of the estimated mean, `NA` for a method that gives only labels;
#' * `seconds`: the method's elapsed time;
#' * `error` and `warning`: their messages, or `NA`. A method that fails has one row, for
#'   `"coclusters"`, with no scores; the study goes on and warns at the end.
#' @export
#' @examples
#' cube <- function(n, sigma) simulate_checkerbox(rep(list(c(n, n) / 2), 3), sigma)
#' ward <- function(x) {
#'   lapply(1:3, function(d) cutree(hclust(dist(t(apply(x, d, c))), "ward.D2"), 2))
#' }
#' results <- coco_study(
#'   expand.grid(n = 16, sigma = c(1, 3)),
#'   methods = list("default", ward = ward), generate = cube, replicates = 3
#' )
#' aggregate(ari ~ sigma + method, subset(results, mode == "coclusters"), mean)
coco_study <- function(design, methods = NULL, generate = NULL, replicates = 10, seed = 1,
                       cache = NULL, progress = interactive()) {
  study <- if (is.character(design)) {
    paper_study(design, methods, generate)
  } else {
    own_study(design, methods, generate)
  }
  streams <- random_streams(check_count(seed, min = 0), check_count(replicates))
  check_flag(progress)
  if (!is.null(cache)) check_cache(cache)

  # A task is one replicate of one setting. A setting that recurs in the design runs once.
  grid <- expand.grid(replicate = seq_along(streams), row = seq_len(nrow(study$design)))
  origin <- fingerprint(study$generate, getNamespaceVersion("cvxcoclust"))
  tasks <- Map(function(setting, stream) {
    key <- fingerprint(setting, origin, stream)
    list(key = key, setting = setting, generate = study$generate, stream = stream)
  }, study$settings[grid$row], streams[grid$replicate])
  keys <- vapply(tasks, `[[`, "", "key")
  methods <- do.call(c, study$methods)
  methods <- methods[unique(names(methods))]
  method_keys <- unlist(Map(fingerprint, names(methods), methods))
  wanted <- lapply(study$methods[grid$row], function(own) method_keys[names(own)])
  tasks <- merge_tasks(tasks, keys, wanted, stats::setNames(methods, method_keys))
  scores <- complete_tasks(tasks, cache, progress)

  tables <- Map(function(key, wanted) {
    rows <- scores[[key]][wanted]
    cbind(method = rep(names(wanted), vapply(rows, nrow, 1L)), do.call(rbind, unname(rows)))
  }, keys, wanted)
  grid <- grid[rep(seq_along(tables), vapply(tables, nrow, 1L)), ]
  results <- cbind(
    study$design[grid$row, , drop = FALSE], grid["replicate"], do.call(rbind, unname(tables))
  )
  rownames(results) <- NULL
  warn_of_problems(results)
  results
}

# A study is a `design` to report and, for each of its rows, `settings` for `generate` and
# `methods`.
own_study <- function(design, methods, generate) {
  if (!is.data.frame(design) || any(dim(design) == 0)) {
    abort(
      "{.arg design} must name experiments or be a data frame of settings, not {describe(design)}."
    )
  }
  taken <- intersect(names(design), c("replicate", "method", names(score_rows())))
  if (length(taken) > 0) {
    abort("The results need the column name{?s} {.val {taken}}.", "Use others in {.arg design}.")
  }
  if (!is.function(generate)) {
    abort(
      "{.arg generate} must be a function of the columns of {.arg design}, not
       {describe(generate)}."
    )
  }
  arguments <- names(formals(generate))
  unused <- setdiff(names(design), arguments)
  if (length(unused) > 0 && !"..." %in% arguments) {
    abort("{.arg generate} must take every column of {.arg design}, but lacks {.arg {unused}}.")
  }
  methods <- as_study_methods(if (is.null(methods)) main_methods else methods)
  list(
    design = as.data.frame(design), settings = design_rows(design), generate = generate,
    methods = rep(list(methods), nrow(design))
  )
}

# expand.grid() makes factors of strings, which switch() and its like would take for numbers.
design_rows <- function(design) {
  columns <- lapply(design, function(column) if (is.factor(column)) paste(column) else column)
  lapply(seq_len(nrow(design)), function(row) lapply(columns, `[[`, row))
}

warn_of_problems <- function(results) {
  runs <- results[results$mode == "coclusters", ]
  for (column in c("error", "warning")) {
    messages <- runs[[column]][!is.na(runs[[column]])]
    if (length(messages) > 0) {
      warn(
        "{length(messages)} of {nrow(runs)} runs left a message in the column {.field {column}}.",
        "The first: {messages[1]}"
      )
    }
  }
}
