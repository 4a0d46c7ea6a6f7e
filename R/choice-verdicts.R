# Each mode judged alone: what kind of structure it has, and the clusters that follow from that.

# Per mode with a survey, from new_verdict().
judge_modes <- function(cells, modes, settings, runtime) {
  runtime$tick("Choosing the clusters")
  order <- length(modes$surveys)
  surveyed <- which(lengths(modes$surveys) > 0)
  differ <- for_modes(surveyed, order, settings$tie, function(d) {
    tests <- lapply(roles_of(d, settings$tie), function(role) {
      test_differ(cells, role, modes$precision[[role]], runtime)
    })
    if (has_few_rates(cells, settings)) tests <- c(tests, list(test_rates(cells, d, runtime)))
    strongest_test(tests)
  })
  # Each mode's best level, or one cluster where neither test finds anything.
  levels <- for_modes(surveyed, order, settings$tie, function(d) {
    level <- choose_level(modes$surveys[[d]], runtime)
    # Noise has gaps of its own in rare events, in factors, and in directions, which gather along an
    # axis.
    view <- modes$views[[d]]
    is_lumpy <- view$unit || isTRUE(view$is_coarse) || cells$noise$kind != "measurements"
    if (differ[[d]]$ratio <= 1 && is_lumpy) level$gaps <- min(level$gaps, 1)
    if (differ[[d]]$ratio <= 1 && level$gaps <= 1) level$labels[] <- 1L
    replace(level, "labels", list(spread_labels(level$labels, modes$surveys[[d]])))
  })
  labels <- lapply(cells$firsts, seq_along)
  labels[surveyed] <- lapply(levels[surveyed], `[[`, "labels")
  free <- Filter(function(d) !levels[[d]]$curved, setdiff(surveyed, settings$ordered))
  model <- list(measurements = measured_blocks, counts = count_blocks)[[cells$noise$kind]]
  blocks <- if (!is.null(model)) model(cells, modes, labels, free, settings$tie, runtime)
  for_modes(surveyed, order, settings$tie, function(d) {
    if (d %in% settings$ordered) {
      return(judge_runs(cells, modes, d, differ[[d]]$ratio, runtime))
    }
    is_exact <- !is.null(model) && is_copied(cells, d)
    own <- if (is_exact) list(labels = seq_along(labels[[d]]), plain = TRUE) else blocks[[d]]
    verdict <- judge_mode(modes$surveys[[d]], levels[[d]], differ[[d]], own, cells$copy_of[[d]])
    pool_replicates(verdict, modes$views[[d]]$points, runtime)
  })
}

# * `structure`: see ?coco.
# * `labels`: of the distinct slices.
# * `differ` and `gaps`: each test's statistic over its threshold.
# * `clarity`: the gaps for the mode's length, by which modes compete to lead.
# * `is_firm`: do the labels come from a model that holds, so that the mode leads in any case?
# * `is_modelled`: are they that model's own, and no level of the tree?
# * `is_curved` and `replicates`: see choose_level() and pool_replicates().
# * `levels`: a table of the alternatives.
new_verdict <- function(structure, labels, differ, gaps, clarity, is_firm, levels) {
  list(
    structure = structure, labels = labels, differ = differ, gaps = gaps, clarity = clarity,
    is_firm = is_firm, levels = levels
  )
}

# `blocks` is the block model, or NULL if it does not hold.
judge_mode <- function(survey, level, differ, blocks, copy_of) {
  gaps <- level$gaps
  labels <- level$labels
  nodes <- nrow(survey$points)
  is_flat <- is.null(blocks) && gaps <= 1 && differ$ratio <= 1
  structure <- if (isTRUE(blocks$plain)) {
    "blocks"
  } else if (gaps > 1) {
    "groups"
  } else if (is_flat) {
    if (nodes > 1 && (differ$unsure || gaps > tuning$doubt)) "undecided" else "none"
  } else {
    is_sure <- is.null(blocks) && nodes >= tuning$fewest_slices && gaps <= tuning$doubt
    if (is_sure) "continuum" else "undecided"
  }
  # Blocks with a spread of their own are less sure than the gaps between groups.
  is_modelled <- !is.null(blocks) && !(gaps > 1 && isTRUE(blocks$spread))
  if (is_modelled) labels <- blocks$labels
  # Margins are left out, or a few variables that are nearly alike would lead many samples.
  dips <- if (level$curved) gaps else min(max(level_field(survey$levels, "dips"), 0), gaps)
  clarity <- dips / sqrt(nodes + tuning$fewest_slices)
  levels <- level_table(survey$levels, function(own) spread_labels(own, survey)[copy_of])
  verdict <- new_verdict(structure, labels, differ$ratio, gaps, clarity, !is.null(blocks), levels)
  c(verdict, is_modelled = is_modelled, is_curved = level$curved)
}

# Clusters of a few slices each, which themselves form groups, are repeated measurements of
# samples. The groups are then the first level, and the `replicates` the second.
pool_replicates <- function(verdict, points, runtime) {
  sizes <- tabulate(verdict$labels)
  is_tight <- verdict$structure %in% c("blocks", "groups") && max(sizes) <= tuning$most_replicates
  if (!is_tight || length(sizes) < 4) {
    return(verdict)
  }
  # Each sample has an axis of its own, of the kind that denoising would have dropped.
  centres <- centre_columns(cluster_means(points, verdict$labels))
  axes <- svd(centres, nv = 0)
  excess <- sqrt(pmax(axes$d^2 - stats::median(axes$d)^2, 0))
  samples <- new_survey(plain_view(axes$u %*% diag(excess, length(excess))), runtime)
  if (has_gaps(samples$levels, tuning$doubt)) {
    verdict[c("structure", "is_modelled", "replicates")] <- list("groups", FALSE, verdict$labels)
    verdict$labels <- renumber(best_level(samples$levels)$labels[verdict$labels])
  }
  verdict
}

# Is the mode a few slices, copied without noise? Rounding also makes copies, but only of slices
# with few cells.
is_copied <- function(cells, mode) {
  copies <- tabulate(cells$copy_of[[mode]])
  least <- if (length(copies) <= tuning$exact_copies) 1.5 else tuning$exact_copies
  length(copies) > 1 && stats::median(copies) >= least &&
    length(copies) <= prod(dim(cells$x)[-mode])
}
