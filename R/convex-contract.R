# Past the memory budget, the solver gets the array contracted by a fine level of each mode.

# Would the problem with these `counts` of slices fit the budget?
fits_budget <- function(counts, graphs, control) {
  edges <- pmin(vapply(graphs, NROW, numeric(1)), counts * (counts - 1) / 2)
  solver_bytes(counts, edges) <= control$memory
}

# NULL if the whole array fits. Otherwise the best partitions into at most 100 clusters a mode, and
# fewer where the blocks would be too many to solve quickly or to fit the budget.
fitting_levels <- function(cells, surveys, graphs, settings, runtime) {
  shape <- dim(cells$x)
  if (storage(cells$x)$at_hand && fits_budget(shape, graphs, settings$control)) {
    return(NULL)
  }
  free <- lengths(surveys) > 0
  too_many <- function(counts) {
    prod(counts) > 1e5 * sqrt(prod(shape[!free])) || !fits_budget(counts, graphs, settings$control)
  }
  most <- 100
  while (most > 2 && too_many(ifelse(free, pmin(shape, most), shape))) most <- floor(0.9 * most)
  labels <- lapply(shape, seq_len)
  cut <- which(free & shape > most)
  labels[cut] <- for_modes(cut, length(shape), settings$tie, function(d) {
    renumber(cut_survey(surveys[[d]], most, runtime)[cells$copy_of[[d]]])
  })[cut]
  labels
}
