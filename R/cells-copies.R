# The distinct slices, in an order of their own. Copies count once when the clusters are chosen.

# Per mode, each slice's place among the distinct slices. Those of the modes `apart` all count as
# distinct and keep their order. Tied ones are copies only in both roles. Samples that have the same
# levels of some factors are no copies, so those of the mode `counted` are distinct too.
find_copies <- function(x, tie, apart, runtime, counted = NULL) {
  shape <- dim(x)
  bases <- lapply(shape, random_axes, if (length(shape) == 2) 6 else 2)
  modes <- seq_along(shape)
  sizes <- slice_sizes(x, runtime)
  waves <- lapply(sizes, function(size) cbind(sin(7 * size)))
  asked <- c(lapply(modes, ask_product, bases), lapply(modes, ask_product, waves))
  sums <- read_sums(x, asked, runtime)
  copy_of <- lapply(sums[modes], group_near_rows)
  copy_of[counted] <- lapply(shape[counted], seq_len)
  keys <- Map(slice_keys, sizes, sums[-modes], cell_count(x))
  keys[tie] <- list(Reduce(`+`, keys[tie]))
  copy_of <- Map(function(own, key) {
    order(order(round(key[!duplicated(own)], 9)))[own]
  }, tie_labels(copy_of, tie), keys)
  replace(copy_of, apart, lapply(shape[apart], seq_len))
}

# A number for each slice that does not depend on the order of any mode. The distinct slices are
# sorted by it, so that order reaches no start, sample or random draw, and so no cluster. Slices
# with one sum of squares, as scaled ones have, are told apart by where their large cells lie.
slice_keys <- function(sizes, sums, cells) {
  means <- sums * length(sums) / cells
  sizes + means^2 / (mean(means^2) + 1e-6)
}

# Per mode, each slice's sum of squares over the average one.
slice_sizes <- function(x, runtime) {
  asked <- lapply(seq_along(dim(x)), function(d) ask_blocks(slice_blocks(x, d), numeric(dim(x)[d])))
  lapply(read_sums(x, asked, runtime), function(sums) c(sums) / max(mean(sums), 1e-300))
}

first_copies <- function(copy_of) lapply(copy_of, first_members)

# Splits the rows where a column has a step, and again where a run of small steps grows long.
group_near_rows <- function(points) {
  reach <- tuning$copy_distance * sqrt(mean(centre_columns(points)^2)) + 1e-12 * max(abs(points))
  group <- rep(1L, nrow(points))
  for (j in seq_len(if (reach > 0) ncol(points) else 0)) {
    sorted <- order(group, points[, j], method = "radix")
    values <- points[sorted, j]
    starts <- c(TRUE, diff(values) > reach | diff(group[sorted]) != 0)
    run <- cumsum(starts)
    lap <- (values - values[starts][run]) %/% (2 * reach)
    group[sorted] <- cumsum(starts | c(FALSE, diff(lap) != 0))
    if (max(group) == length(group)) break
  }
  renumber(group)
}

# The modes whose slices have places of their own, in a sequence or in the user's graph.
graphed_modes <- function(settings) {
  is_own <- is.list(settings$weights) && settings$weights$method == "user"
  if (is_own) settings$modes else settings$ordered
}
