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
    tests[[which.max(vapply(tests, `[[`, 1, "ratio"))]]
  })
  # Each mode's best level, or one cluster where neither test finds anything.
  labels <- Map(function(survey, test, n) {
    if (is.null(survey)) {
      return(seq_len(n))
    }
    is_flat <- test$ratio <= 1 && !has_gaps(survey$levels)
    spread_labels((if (is_flat) survey$levels[[1]] else best_level(survey$levels))$labels, survey)
  }, modes$surveys, differ, lengths(cells$firsts))
  free <- setdiff(surveyed, settings$ordered)
  model <- if (cells$noise$kind == "counts") count_blocks else measured_blocks
  blocks <- model(cells, modes, labels, free, settings$tie, runtime)
  for_modes(surveyed, order, settings$tie, function(d) {
    if (d %in% settings$ordered) {
      return(judge_runs(cells, modes, d, differ[[d]]$ratio, runtime))
    }
    own <- if (is_exact(cells, d)) list(labels = seq_along(cells$firsts[[d]]), plain = TRUE)
    judge_mode(modes$surveys[[d]], labels[[d]], differ[[d]], if (is.null(own)) blocks[[d]] else own)
  })
}

# * `structure`: see ?coco.
# * `labels`: of the distinct slices.
# * `differ` and `gaps`: each test's statistic over its threshold.
# * `clarity`: the gaps for the mode's length, by which modes compete to lead.
# * `is_firm`: do the labels come from a model that holds, so that the mode leads in any case?
# * `levels`: a table of the alternatives.
new_verdict <- function(structure, labels, differ, gaps, clarity, is_firm, levels) {
  list(
    structure = structure, labels = labels, differ = differ, gaps = gaps, clarity = clarity,
    is_firm = is_firm, levels = levels
  )
}

# `blocks` is the block model, or NULL if it does not hold.
judge_mode <- function(survey, labels, differ, blocks) {
  gaps <- max(level_field(survey$levels, "gaps"), 0)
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
  if (!is.null(blocks) && !(gaps > 1 && isTRUE(blocks$spread))) labels <- blocks$labels
  clarity <- gaps / sqrt(nodes + tuning$fewest_slices)
  levels <- level_table(survey$levels)
  new_verdict(structure, labels, differ$ratio, gaps, clarity, !is.null(blocks), levels)
}

# Is the mode a few slices, copied without noise? Rounding also makes copies, but only of slices
# with few cells.
is_exact <- function(cells, mode) {
  copies <- tabulate(cells$copy_of[[mode]])
  least <- if (length(copies) <= tuning$exact_copies) 1.5 else tuning$exact_copies
  length(copies) > 1 && stats::median(copies) >= least &&
    length(copies) <= prod(dim(cells$x)[-mode])
}
