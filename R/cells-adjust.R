# Removing the linear effects of covariates from every fibre along a mode.

# A list named by mode, of data frames with a row for each slice in order, or NULL.
check_adjust <- function(adjust, x, arg = "adjust") {
  if (length(adjust) == 0) {
    return(NULL)
  }
  names <- mode_names(x)
  if (!is.list(adjust) || is.data.frame(adjust) || is.null(names(adjust))) {
    abort(
      "{.arg {arg}} must be a list named by mode, not {describe(adjust)}.",
      "Write {.code list(mode = covariates)}, with one of {toString(quote_text(names))}."
    )
  }
  modes <- match_modes(names(adjust), names, paste0("names(", arg, ")"))
  tables <- Map(function(facts, d) {
    place <- paste0(arg, "$", names[d])
    table <- match_facts(facts, dimnames(x)[[d]], dim(x)[d], place, names[d])
    for (name in names(table)) {
      if (inherits(table[[name]], c("Date", "POSIXct"))) {
        table[[name]] <- as.double(table[[name]])
      } else if (looks_like_codes(table[[name]])) {
        inform(
          "In {.arg {place}}, {.var {name}} holds numbers, so one slope is removed.",
          "If they only name groups, such as batches, use {.fn factor} on them."
        )
      }
      unknown <- which(is.na(table[[name]]) | table[[name]] %in% c(Inf, -Inf))
      if (length(unknown) > 0) {
        abort(
          "In {.arg {place}}, {.var {name}} is missing or infinite for
           {name_slices(x, d, unknown)}.",
          "Drop those slices, fill the values in, or make \"unknown\" a group of its own."
        )
      }
    }
    table
  }, adjust, modes)
  stats::setNames(tables, names[modes])
}

# With two values, a slope and two groups are the same.
looks_like_codes <- function(values) {
  distinct <- length(unique(values))
  is_repeated <- distinct > 2 && distinct <= length(values) / 2
  is_repeated && is_whole(values) && diff(range(values)) < distinct
}

# The mean, the numbers, and a column for each group but the first, as in the table `like`.
design_matrix <- function(facts, like = facts) {
  columns <- Map(function(values, known, name) {
    if (is.numeric(known)) {
      units <- standard_units(array(as.double(known)))
      return(matrix((values - units$centre) / units$scale, dimnames = list(NULL, name)))
    }
    groups <- unique(as.character(known))[-1]
    `colnames<-`(1 * outer(as.character(values), groups, "=="), rep(name, length(groups)))
  }, facts[names(like)], like, names(like))
  do.call(cbind, c(list(mean = rep(1, nrow(facts))), unname(columns)))
}

# The effects are found `within` clusters, if those are given, and what sets them apart is spared.
adjust_step <- function(mode, facts, x, runtime, within = NULL) {
  design <- design_matrix(facts)
  decomposition <- qr(design)
  kept <- sort(decomposition$pivot[seq_len(decomposition$rank)])
  place <- paste0("adjust$", mode_names(x)[mode])
  if (length(kept) == nrow(design)) {
    abort(
      "{.arg {place}} has as many effects as the mode has slices, {length(kept)}, and would leave
       nothing.",
      "Drop the columns that identify single slices."
    )
  }
  aliased <- union(colnames(design)[-kept], setdiff(names(facts), colnames(design)))
  if (length(aliased) > 0) {
    warn(
      "In {.arg {place}}, {.var {aliased}} {?is/are} constant, or aliased with the columns before:
       the effects cannot be told apart.",
      "Their joint effect is still removed."
    )
  }
  design <- design[, kept, drop = FALSE]
  step <- list(kind = "adjust", mode = mode, design = design, facts = facts, kept = kept)
  if (!is.null(within) && can_spare(design, within)) step$spared <- cluster_contrasts(within)
  c(step, list(coefficients = effect_coefficients(x, step, runtime)))
}

cluster_contrasts <- function(labels) {
  centre_columns(1 * outer(labels, seq_len(max(labels))[-1], "=="))
}

# Can the clusters be told apart from the covariates?
can_spare <- function(design, labels) {
  qr(cbind(design, cluster_contrasts(labels)))$rank == ncol(design) + max(labels) - 1
}

effect_coefficients <- function(x, step, runtime) {
  all <- fibre_coefficients(x, cbind(step$design, step$spared), step$mode, runtime)
  take_slices(all, replace(lapply(dim(all), seq_len), step$mode, list(seq_len(ncol(step$design)))))
}

# Least squares on the observed cells of each fibre. The result is an array with a slice for each
# column of `design` in place of those of `mode`.
fibre_coefficients <- function(x, design, mode, runtime) {
  terms <- ncol(design)
  asked <- list(ask_along(mode, design), ask_along(mode, design[, 1, drop = FALSE], TRUE))
  sums <- read_sums(x, asked, runtime)
  products <- unfold(sums[[1]], mode)
  coefficients <- solve(crossprod(design), products)
  partial <- which(is_weighted(x) | sums[[2]] < nrow(design) - 0.5)
  if (length(partial) > 0) {
    pairs <- design[, rep(seq_len(terms), terms)] * design[, rep(seq_len(terms), each = terms)]
    grams <- unfold(read_sums(x, list(ask_along(mode, cbind(pairs), TRUE)), runtime)[[1]], mode)
    for (fibre in partial) {
      own <- qr.coef(qr(matrix(grams[, fibre], terms), 1e-10), products[, fibre])
      coefficients[, fibre] <- replace(own, is.na(own), 0)
    }
  }
  refold(coefficients, dim(sums[[1]]), mode)
}

# New slices of the adjusted mode bring their own `facts`. Those of another mode are new fibres.
replay_adjustment <- function(step, x, mode, facts, runtime) {
  if (step$mode != mode) {
    step$coefficients <- effect_coefficients(x, step, runtime)
    return(step)
  }
  lacking <- setdiff(names(step$facts), names(facts))
  if (length(lacking) > 0) {
    abort(
      "The fit was adjusted for {.var {lacking}}, which {.arg adjust} does not give for the new
       slices.",
      "Add {.code adjust = list({mode_names(x)[mode]} = )}, with a row for each."
    )
  }
  for (name in names(step$facts)) {
    known <- step$facts[[name]]
    new <- if (!is.numeric(known)) setdiff(paste(facts[[name]]), paste(known))
    if (length(new) > 0 || (is.numeric(known) && !is.numeric(facts[[name]]))) {
      abort(
        "In {.arg adjust}, {.var {name}} has values whose effect the fit does not know:
         {format_some(quote_text(if (length(new) > 0) new else paste(facts[[name]])))}.",
        "Use those of the fit, or fit the new slices together with the old."
      )
    }
  }
  replace(step, "design", list(design_matrix(facts, step$facts)[, step$kept, drop = FALSE]))
}
