# An array that is made of tables. Each has a transformation and a noise of its own.

# The step that transforms each table, centres its variables and weighs it. Per table it has the
# `slices` of the variables, their `steps`, and the `test` of whether its samples differ.
tables_step <- function(x, settings, runtime, within) {
  layout <- settings$layout
  across <- 3L - layout$mode
  owners <- layout$columns$table
  groups <- split(seq_along(owners), factor(owners, unique(owners)))
  tables <- Map(function(slices, option) {
    own <- take_slices(x, replace(lapply(dim(x), seq_len), across, list(slices)))
    transform <- check_transform(option$transform, own, "tables")
    plan <- list(
      transform = transform, center = across, adjust = settings$adjust, loss = "squared",
      scale = if (option$scale && transform != "mixed") across, missing = "impute", tie = NULL,
      columns = if (transform == "mixed") layout$columns[slices, ]
    )
    found <- transform_array(own, plan, runtime, within)
    c(weigh_table(found, plan, across, length(groups) > 1, runtime), list(slices = slices))
  }, groups, layout$tables[names(groups)])
  list(kind = "tables", across = across, tables = tables)
}

# One of several tables is divided by its leading singular value, and fades as that nears noise.
weigh_table <- function(found, plan, across, is_shared, runtime) {
  mode <- 3L - across
  present <- which(slice_means(found$x, mode, runtime)$counts > 0)
  if (length(present) < 2) {
    return(list(steps = found$steps, test = list(ratio = 0, unsure = TRUE)))
  }
  index <- replace(lapply(dim(found$x), seq_len), mode, list(present))
  plan$counted <- if (!is.null(plan$columns)) mode
  cells <- new_cells(take_slices(found$x, index), take_steps(found$steps, index), plan, runtime)
  cells$noise$variables <- if (!is.null(plan$columns)) renumber(plan$columns$variable)
  test <- test_differ(cells, mode, rep(1, length(present)), runtime)
  steps <- found$steps
  if (is_shared) {
    strength <- norm(leading_scores(unfold(cells$filled, mode), 5, runtime), "2")
    size <- cells$preparation$scale * strength / sqrt(length(present))
    least <- tuning$least_table[1 + (dim(found$x)[across] < tuning$fewest_fibres)]
    divisor <- if (size > 0) size / max(sqrt(max(1 - 1 / test$ratio, 0)), least) else 1
    steps <- c(steps, list(divide_step(across, rep(divisor, dim(found$x)[across]))))
  }
  list(steps = steps, test = test)
}

# Brings the centred numbers of a mixed table to variance 1/2, which a toss of a coin has in its two
# indicators. Any factor has gaps between its levels, so a variable also fades unless it agrees with
# the others by more than chance.
mixed_step <- function(x, mode, columns, runtime) {
  spread <- slice_moments(x, mode, runtime)$spread
  divisor <- ifelse(is.na(columns$level) & spread > 0, sqrt(2) * spread, 1)
  cells <- unfold(x, mode) / divisor
  cells[is.na(cells)] <- 0
  variable <- renumber(columns$variable)
  shared <- c(rowsum(squared_products(cells), variable))
  own <- vapply(split(seq_along(variable), variable), function(rows) {
    sum(squared_products(cells[rows, , drop = FALSE]))
  }, 1, USE.NAMES = FALSE)
  sizes <- c(rowsum(rowSums(cells^2), variable))
  # The mean and the variance of what each variable shares with the others, if it is shuffled.
  others <- pmax(sum(shared) - 2 * shared + own, 0)
  spreads <- sqrt(2 * own * others)
  chance <- (sizes * (sum(sizes) - sizes) + tuning$agreeing * spreads) / ncol(cells)
  gain <- 1 - chance / pmax(shared - own, chance, 1e-300)
  divide_step(mode, divisor / pmax(sqrt(gain), tuning$least_variable)[variable])
}

# For each row, the sum of its squared products with all rows. Memory follows the shorter side.
squared_products <- function(x) {
  if (nrow(x) <= ncol(x)) rowSums(tcrossprod(x)^2) else rowSums(x %*% crossprod(x) * x)
}

# A sample that a table lacks borrows that table's denoised cells from its nearest sample. The
# table's mean would put it between the clusters, with the others that lack the table.
lend_samples <- function(x, step, runtime) {
  mode <- 3L - step$across
  cells <- unfold(x, mode)
  slices <- lapply(step$tables, `[[`, "slices")
  slices <- Filter(length, slices)
  is_seen <- function(own) rowSums(!is.na(cells[, own, drop = FALSE])) > 0
  has <- do.call(cbind, lapply(slices, is_seen))
  if (all(has)) {
    return(x)
  }
  tables <- lapply(slices, function(own) {
    own <- cells[, own, drop = FALSE]
    replace(own, is.na(own), 0)
  })
  scores <- lapply(tables, function(own) denoise(own, runtime)$coordinates[[1]])
  # The lender's noise stays with it, or the two would share a pattern.
  patterns <- Map(function(own, points) qr.fitted(qr(points), own), tables, scores)
  for (rows in split(seq_len(nrow(has)), group_rows(asplit(has, 2)))) {
    known <- has[rows[1], ]
    points <- do.call(cbind, c(list(numeric(nrow(has))), scores[known]))
    places <- function(rows) t(points[rows, , drop = FALSE])
    for (table in which(!known & colSums(has) > 0)) {
      lenders <- which(has[, table])
      nearest <- cpp_nearest(places(lenders), places(rows), 1, runtime)
      cells[rows, slices[[table]]] <- patterns[[table]][lenders[nearest], ]
    }
  }
  array(refold(cells, dim(x), mode), dim(x), dimnames(x))
}

tables_of <- function(steps) Find(function(step) step$kind == "tables", steps)
