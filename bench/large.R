# Arrays past the memory budget: sparse ones, and ones on disk.

# Counts of `events` whose rates are a lognormal number per block times one for each slice.
planted_events <- function(sizes, events, seed) {
  set.seed(seed)
  clusters <- lapply(sizes, function(own) sample(rep(seq_along(own), own)))
  rates <- outer(sizes[[1]], sizes[[2]]) * stats::rlnorm(prod(lengths(sizes)))
  per_block <- matrix(stats::rmultinom(1, events, rates), nrow(rates))
  index <- Map(function(labels, cluster_of) {
    activity <- stats::rlnorm(length(labels), 0, 0.5)
    unlist(Map(function(cluster, n) {
      members <- which(labels == cluster)
      members[sample.int(length(members), n, TRUE, activity[members])]
    }, cluster_of, per_block))
  }, clusters, list(row(rates), col(rates)))
  x <- Matrix::sparseMatrix(index[[1]], index[[2]], x = 1, dims = lengths(clusters))
  list(x = x, clusters = clusters)
}

event_sizes <- function(rows) list(rows * c(0.3, 0.25, 0.2, 0.15, 0.1), c(4000, 3000, 2000, 1000))

# The usual pipeline: a truncated SVD, 20 neighbours, and Louvain's communities, for both modes.
time_louvain <- function(problem) {
  result <- timed(times = 1, function() {
    x <- problem$x
    x <- sqrt(Matrix::Diagonal(x = 1 / (Matrix::rowSums(x) + sum(x) / nrow(x))) %*% x %*%
      Matrix::Diagonal(x = 1 / (Matrix::colSums(x) + sum(x) / ncol(x))))
    # Under R 4.2, irlba 2.4 fails on its own defaults for these.
    axes <- irlba::irlba(x, 10, center = FALSE, scale = FALSE, shift = FALSE)
    lapply(axes[c("u", "v")], function(vectors) {
      points <- vectors * rep(axes$d, each = nrow(vectors))
      near <- RcppHNSW::hnsw_knn(points, 21, distance = "cosine", n_threads = 2)$idx[, -1]
      graph <- igraph::simplify(igraph::make_graph(rbind(c(row(near)), c(near)), directed = FALSE))
      igraph::cluster_louvain(graph)$membership
    })
  })
  c(seconds = result$seconds, index = accuracy(result$value, problem$clusters))
}

bench_sparse <- function() {
  if (!has_peer("irlba") || !has_peer("igraph") || !has_peer("RcppHNSW")) {
    return(invisible())
  }
  runs <- over_draws(draws = 5, function(seed) {
    problem <- planted_events(event_sizes(20000), 2e6, seed)
    ours <- measure_coco(problem, transform = "counts")
    peer <- time_louvain(problem)
    c(ours, `times as long` = ours[["seconds"]] / peer[["seconds"]], Louvain = peer[["index"]])
  })
  report_draws(runs)
}

# 10,000 columns of doubles, written a strip at a time.
planted_on_disk <- function(file, rows = 50000) {
  set.seed(1)
  clusters <- list(sample(4, rows, TRUE), sample(3, 10000, TRUE))
  means <- matrix(stats::rnorm(12), 4)
  sink <- HDF5Array::HDF5RealizationSink(
    lengths(clusters),
    filepath = file, name = "x", chunkdim = c(1000, 250), level = 0
  )
  for (first in seq(1, 10000, by = 250)) {
    strip <- means[clusters[[1]], clusters[[2]][first + 0:249]] + stats::rnorm(250 * rows, sd = 4)
    place <- IRanges::IRanges(c(1, first), width = dim(strip))
    sink <- DelayedArray::write_block(sink, DelayedArray::ArrayViewport(dim(sink), place), strip)
  }
  list(x = methods::as(sink, "DelayedArray"), clusters = clusters)
}

# Beside the `seconds` of the fit: its `passes`, the seconds of `reading` that workers can share,
# and those that `starting` the workers took before.
time_on_disk <- function(problem, workers, library = NULL) {
  in_fresh_process(input = c(problem, workers = workers), library = library, function(problem) {
    # The one process, too, has loaded its packages before the clock starts.
    starting <- system.time(if (problem$workers > 1) {
      nodes <- parallel::makeCluster(problem$workers)
      parallel::clusterCall(nodes, lapply, c("cvxcoclust", "HDF5Array"), requireNamespace)
      future::plan(future::cluster, workers = nodes)
    })
    clock <- NULL
    tick <- as.call(list(function() clock <<- c(clock, proc.time()[["elapsed"]])))
    inner <- asNamespace("cvxcoclust")
    if (!is.null(inner$over_chunks)) trace("over_chunks", tick, tick, print = FALSE, where = inner)
    run <- time_coco(problem, 1, control = coco_control(threads = 1))
    c(run, passes = length(clock) / 2, reading = sum(clock * c(-1, 1)), starting = starting[[3]])
  })
}

bench_disk <- function() {
  if (!requireNamespace("HDF5Array", quietly = TRUE) || !has_peer("future")) {
    return(cat("This part needs HDF5Array and future.\n"))
  }
  file <- tempfile(fileext = ".h5")
  on.exit(unlink(file))
  problem <- planted_on_disk(file)
  runs <- rbind(`one process` = time_on_disk(problem, 1), `two workers` = time_on_disk(problem, 2))
  report(runs)
  report_ratio("times faster", runs[1, "seconds"] / runs[2, "seconds"])
  report_ratio("with their start", runs[1, "seconds"] / sum(runs[2, c("seconds", "starting")]))
}
