#' Simulate an array with planted clusters
#'
#' `simulate_checkerbox()` draws an array of any order whose mean is constant on each co-cluster.
#' `simulate_cp()` draws a cube whose mean is not: it is \eqn{\sum_r a_r \circ a_r \circ a_r},
#' where the rows of the two-column factor \eqn{(a_1, a_2)} lie on two curves, one per cluster.
#' Both add independent normal noise and follow [set.seed()].
#'
#' The half moons are two interlocking half circles of radius 1. The bullseye is two concentric
#' circles of radii 1 and 1/3. Points are evenly spaced along each curve and jittered, and each
#' column of the factor is then standardised.
#'
#' @param sizes A list with one element per mode, two or more: the sizes of that mode's clusters.
#'   Its names, if any, become the names of the modes.
#' @param sigma The standard deviation of the noise: one number or, for `simulate_checkerbox()`,
#'   an array of shape `lengths(sizes)` with one number per co-cluster.
#' @param means An array of shape `lengths(sizes)` with the mean of each co-cluster, or `NULL` to
#'   draw standard normal means.
#' @param shuffle `TRUE` or `FALSE`: put the slices in random order, not cluster by cluster?
#'
#' @return A list of
#' * `x`: the noisy array;
#' * `clusters`: one integer vector of true labels per mode;
#' * `signal`: the array without its noise;
#' * `means`, the array of co-cluster means that the labels index, or `factor`, the factor matrix.
#' @seealso [adjusted_rand()] scores a fit against `clusters`.
#' @export
#' @examples
#' set.seed(1)
#' sim <- simulate_checkerbox(list(gene = c(10, 20), tissue = c(4, 4, 4), time = c(5, 5)), 2)
#' sim$clusters$tissue
#'
#' moons <- simulate_cp("moons", n = 40)
#' plot(moons$factor, col = moons$clusters[[1]])
simulate_checkerbox <- function(sizes, sigma = 1, means = NULL, shuffle = TRUE) {
  check_sizes(sizes)
  sizes <- lapply(sizes, as_plain)
  sigma <- as_plain(sigma)
  means <- as_plain(means)
  blocks <- lengths(sizes, use.names = FALSE)
  if (length(sigma) == 1) sigma <- array(check_number(sigma), blocks)
  check_per_block(sigma, blocks)
  if (any(sigma < 0)) abort("{.arg sigma} must be 0 or more, but it holds {min(sigma)}.")
  if (!is.null(means)) check_per_block(means, blocks)
  check_flag(shuffle)

  clusters <- lapply(sizes, plant_labels, shuffle = shuffle)
  if (is.null(means)) means <- array(stats::rnorm(prod(blocks)), blocks)
  mode_labels <- if (!is.null(names(sizes))) lapply(sizes, function(size) NULL)
  signal <- expand_blocks(means, clusters, mode_labels)
  c(add_noise(signal, expand_blocks(sigma, clusters), clusters), list(means = means))
}

#' @rdname simulate_checkerbox
#' @param shape `"moons"` or `"bullseye"`.
#' @param n A whole number, 4 or more: the length of each of the three modes.
#' @param jitter A number: the standard deviation of the points about their curves.
#' @export
simulate_cp <- function(shape = c("moons", "bullseye"), n = 80, sigma = 1, jitter = 0.05,
                        shuffle = TRUE) {
  shape <- check_choice(shape, c("moons", "bullseye"))
  n <- check_count(n, min = 4)
  sigma <- check_number(sigma)
  jitter <- check_number(jitter)

  sizes <- c(ceiling(n / 2), floor(n / 2))
  labels <- plant_labels(sizes, check_flag(shuffle))
  points <- matrix(stats::rnorm(2 * n, sd = jitter), n)
  for (k in 1:2) points[labels == k, ] <- points[labels == k, ] + curve_points(shape, k, sizes[k])
  factor <- matrix(scale(points), n)
  cube <- function(a) outer(outer(a, a), a)
  signal <- cube(factor[, 1]) + cube(factor[, 2])
  c(add_noise(signal, sigma, rep(list(labels), 3)), list(factor = factor))
}

plant_labels <- function(sizes, shuffle) {
  labels <- rep(seq_along(sizes), sizes)
  if (shuffle) labels[sample.int(length(labels))] else labels
}

curve_points <- function(shape, cluster, count) {
  if (shape == "bullseye") {
    angle <- 2 * pi * (seq_len(count) - 0.5) / count
    return(c(1, 1 / 3)[cluster] * cbind(cos(angle), sin(angle)))
  }
  angle <- seq(0, pi, length.out = count)
  if (cluster == 1) cbind(cos(angle), sin(angle)) else cbind(1 - cos(angle), 0.5 - sin(angle))
}

add_noise <- function(signal, sigma, clusters) {
  list(x = signal + sigma * stats::rnorm(length(signal)), clusters = clusters, signal = signal)
}

check_sizes <- function(sizes) {
  if (!is.list(sizes) || length(sizes) < 2) {
    abort(
      "{.arg sizes} must be a list with one element per mode, two or more, not {describe(sizes)}.",
      "For example, {.code list(c(10, 20), c(5, 5, 5))} gives a 30 x 15 matrix."
    )
  }
  for (mode in seq_along(sizes)) {
    size <- as_plain(sizes[[mode]])
    if (length(size) == 0 || !is_whole(size) || any(size < 1)) {
      abort("Mode {mode} of {.arg sizes} must hold whole numbers, 1 or more, not {describe(size)}.")
    }
  }
}

check_per_block <- function(x, blocks, arg = deparse1(substitute(x))) {
  if (!is.numeric(x) || !identical(unname(dim(x)), blocks) || !all(is.finite(x))) {
    abort(
      "{.arg {arg}} must have one finite number per co-cluster, not be {describe(x)}.",
      "Give an array of shape {format_shape(blocks)}."
    )
  }
}
