# Slices that are copies of one another. They count once when the clusters are chosen.

# Per mode, each slice's place among the distinct slices. Those of the modes `apart` all count as
# distinct, and tied ones are copies only in both roles. Slices are compared by a few random sums.
find_copies <- function(x, tie, apart, runtime) {
  shape <- dim(x)
  bases <- lapply(shape, random_axes, if (length(shape) == 2) 6 else 2)
  copy_of <- lapply(project_modes(x, bases, seq_along(shape), runtime), group_near_rows)
  copy_of[apart] <- lapply(shape[apart], seq_len)
  tie_labels(copy_of, tie)
}

first_copies <- function(copy_of) lapply(copy_of, function(own) which(!duplicated(own)))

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
  is_own <- !is.character(settings$weights) && settings$weights$method == "user"
  if (is_own) settings$modes else settings$ordered
}
