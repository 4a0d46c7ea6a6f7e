# The points that are compared, from the slices' coordinates.

# How coordinates become the points that are compared. In the modes that are `unit`, only their
# direction counts. The modes in `tie` pool theirs. The `power` is for stretch_axes().
new_geometry <- function(noise, settings, order) {
  flips <- seq_len(order) %in% settings$flip
  # Slices that may flip are compared by their correlation.
  power <- ifelse(flips, 1, noise$power)
  list(unit = noise$unit | flips, tie = settings$tie, power = power)
}

mode_points <- function(coordinates, mode, geometry, like = coordinates) {
  points <- coordinates[[mode]]
  if (mode %in% geometry$tie) {
    pool <- function(all) do.call(cbind, all[geometry$tie])
    points <- pool(coordinates) %*% svd(pool(like), 0, min(dim(pool(like)), tuning$most_axes))$v
  }
  if (geometry$unit[mode]) unit_rows(points) else points
}

# Brings each principal axis of the points `like` to a `power` of its spread.
stretch_axes <- function(points, unit, power, like = points) {
  centre <- if (unit) numeric(ncol(like)) else colMeans(like)
  centred <- function(x) x - rep(centre, each = nrow(x))
  axes <- eigen(crossprod(centred(like)), symmetric = TRUE)
  kept <- seq_len(max(sum(axes$values > 1e-12 * sum(like^2)), 1))
  squares <- axes$values[kept]
  factors <- (squares + 1e-100)^((power - 1) / 2) * (squares > 1e-12 * sum(like^2))
  map <- axes$vectors[, kept, drop = FALSE] * rep(factors, each = ncol(like))
  points <- centred(points) %*% map
  if (unit) unit_rows(points) else points
}

# One mode's distinct slices, from what denoise() has `found`:
# * `points`, with their `unit` and `power` from new_geometry().
# * `smeared`: the same as they might be had the cells not been rounded. Ratings, counts and
#   presences lie on a lattice, whose empty spaces are no gaps.
# * `owners`: the point behind each of those. Copies that rounding explains are smeared one by one.
new_view <- function(found, cells, mode, geometry, runtime) {
  lattice <- find_lattice(cells$distinct$evidence, mode, runtime)
  copies <- tabulate(cells$copy_of[[mode]])
  is_crowded <- (lattice$step / 4)^prod(lengths(cells$firsts[-mode])) * sum(copies) >
    tuning$chance_copies
  owners <- rep(seq_along(copies), if (is_crowded) round(copies / min(copies)) else 1)
  smeared <- found$coordinates
  for (d in roles_of(mode, geometry$tie)) {
    errors <- random_axes(length(owners), ncol(smeared[[d]]), seed = 2)
    # An axis that the cells hardly use, as where columns add up, has hardly any of their rounding.
    most <- tuning$unround * sqrt(colMeans(smeared[[d]]^2))
    spreads <- rep(pmin(lattice$error * found$gains[[d]], most), each = length(owners))
    smeared[[d]] <- smeared[[d]][owners, , drop = FALSE] + errors * spreads
  }
  list(
    points = mode_points(found$coordinates, mode, geometry), unit = geometry$unit[mode],
    smeared = mode_points(smeared, mode, geometry, found$coordinates), owners = owners,
    power = geometry$power[mode], is_coarse = lattice$is_coarse
  )
}

take_view <- function(view, rows) {
  owners <- match(view$owners, rows)
  list(
    points = view$points[rows, , drop = FALSE], unit = view$unit, power = view$power,
    smeared = view$smeared[!is.na(owners), , drop = FALSE], owners = owners[!is.na(owners)]
  )
}

# The `step`, which is the typical distance from a cell to the nearest other value in its fibre
# along `mode`. A few far cells say nothing of a lattice, and must not decide. The `error` is that
# of rounding to this step, which in a sparse array would far exceed the cells' own spread.
# The lattice then `is_coarse`.
find_lattice <- function(x, mode, runtime) {
  fibres <- unfold(dense_cells(keep_slices(x, probe_index(dim(x), 2e4), runtime), runtime), mode)
  sorted <- order(col(fibres), fibres, na.last = NA)
  steps <- replace(diff(fibres[sorted]), diff(col(fibres)[sorted]) != 0, Inf)
  value <- cumsum(c(TRUE, steps > 1e-4))
  steps <- steps[steps > 1e-4]
  nearest <- pmin(c(Inf, steps), c(steps, Inf))[value]
  nearest <- nearest[nearest < Inf]
  step <- if (length(nearest) == 0) 0 else min(sqrt(mean(nearest^2)), 3 * mean(nearest))
  spread <- sqrt(mean(centre_observed(fibres)^2, na.rm = TRUE))
  most <- tuning$unround * spread
  error <- step / sqrt(12)
  list(step = step, error = min(error, most, na.rm = TRUE), is_coarse = isTRUE(error > most))
}
