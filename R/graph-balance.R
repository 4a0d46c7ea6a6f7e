# The weight of one mode against another.

# Factors for the modes' weights that bring their last fusions to one gamma. Otherwise a short
# mode collapses before a long one resolves, and takes the signal with it. A mode whose slices
# differ only by noise has nothing to resolve, and should collapse early.
balance_modes <- function(trees, flat) {
  collapse <- vapply(trees, function(tree) max(tree$height, 0), numeric(1))
  active <- collapse > 0 & !flat
  if (!any(active)) {
    return(rep(1, length(trees)))
  }
  factors <- collapse / exp(mean(log(collapse[active])))
  replace(factors, !active, max(factors[active]))
}

# Which modes' coordinates vary no more than noise would?
flat_modes <- function(coordinates, cells) {
  slices <- vapply(coordinates, nrow, numeric(1))
  ranks <- vapply(coordinates, ncol, numeric(1))
  noise <- tucker_noise(coordinates, cells)$variance
  spread <- vapply(coordinates, function(points) norm(centre_columns(points), "2")^2, numeric(1))
  spread < 2 * noise * (sqrt(slices) + sqrt(prod(ranks) / ranks))^2
}
