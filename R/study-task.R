# One replicate of one setting: its random stream, its methods and their scores.

random_streams <- function(seed, count) {
  stream <- preserve_rng({
    set.seed(seed, "L'Ecuyer-CMRG", "Inversion", "Rejection")
    get_rng()
  })
  streams <- vector("list", count)
  for (i in seq_len(count)) streams[[i]] <- stream <- parallel::nextRNGStream(stream)
  streams
}

# The distinct tasks, named by their `keys`, each with all the `methods` that are `wanted` of it.
merge_tasks <- function(tasks, keys, wanted, methods) {
  lapply(split(seq_along(tasks), factor(keys, unique(keys))), function(same) {
    c(tasks[[same[1]]], list(methods = methods[unique(unlist(wanted[same]))]))
  })
}

# One table of scores per method.
run_task <- function(task) {
  preserve_rng({
    set_rng(task$stream)
    drawn <- attempt(check_simulation(do.call(task$generate, task$setting)))
    if (is.null(drawn$value)) {
      return(fail_task(task, paste("Could not generate the data:", drawn$error)))
    }
    lapply(task$methods, function(method) {
      set_rng(parallel::nextRNGSubStream(task$stream))
      run <- attempt(score_method(method, drawn$value))
      rows <- if (is.null(run$value)) score_rows(error = run$error) else run$value
      rows$warning <- c(drawn$warnings, run$warnings, NA_character_)[1]
      rows
    })
  })
}

fail_task <- function(task, message) {
  lapply(task$methods, function(method) score_rows(error = message))
}

check_simulation <- function(data) {
  if (!is.list(data) || is.null(data[["x"]]) || !is.list(data[["clusters"]])) {
    abort(
      "{.arg generate} must return a list of {.field x} and {.field clusters}, one label vector
       per mode, not {describe(data)}."
    )
  }
  data
}

score_method <- function(method, data) {
  knows_truth <- "signal" %in% names(formals(method))
  start <- Sys.time()
  found <- if (knows_truth) method(data$x, signal = data$signal) else method(data$x)
  seconds <- as.double(Sys.time() - start, units = "secs")

  answer <- as_answer(found, data$clusters)
  k <- vapply(answer$clusters, function(labels) length(unique(labels)), 1)
  ari <- adjusted_rand(data$clusters, unname(answer$clusters))
  residuals <- c(answer[["u"]]) - c(data$signal)
  mse <- if (length(residuals) > 0) mean(residuals^2) else NA_real_
  score_rows(names(ari), c(k, prod(k)), ari, mse, seconds)
}

# What a method returned, as `clusters` and, if it has one, an estimate `u` of the mean.
as_answer <- function(found, truth) {
  answer <- if (inherits(found, "coco_fit")) {
    list(clusters = found$clusters, u = stats::fitted(found))
  } else if (is.list(found) && is.list(found[["clusters"]])) {
    found
  } else {
    list(clusters = found)
  }
  if (length(names(truth)) == length(answer$clusters)) {
    answer$clusters <- answer$clusters[order_modes(names(answer$clusters), names(truth))]
  }
  if (!identical(unname(lengths(answer$clusters)), unname(lengths(truth)))) {
    abort(
      "A method must return a fit or a list of label vectors of lengths {lengths(truth)}, not
       {describe(found)}."
    )
  }
  answer
}

score_rows <- function(mode = "coclusters", k = NA_real_, ari = NA_real_, mse = NA_real_,
                       seconds = NA_real_, error = NA_character_) {
  data.frame(mode, k, ari, mse, seconds, error, warning = NA_character_, row.names = NULL)
}
