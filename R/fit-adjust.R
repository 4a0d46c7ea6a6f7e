# Covariates whose groups hold the clusters in unequal shares.
#
# Taking a batch's mean out also takes out the clusters that it is rich in, and so cuts each cluster
# by batch. The pieces are still near each other in the mode's tree. So the effects are found again,
# within the coarsest level that, with the covariates, accounts for all the pieces.

# Per mode, the labels of that level, or NULL if the effects would hardly change.
clusters_to_spare <- function(cells, modes, settings, runtime) {
  within <- lapply(modes$trees, function(tree) NULL)
  for (d in which(lengths(cells$noise$designs) > 0)) {
    design <- cells$noise$designs[[d]]
    survey <- modes$surveys[[d]]
    if (is.null(survey) || d %in% settings$ordered) next
    level <- choose_level(survey, runtime)
    if (level$gaps <= 1) next
    all_slices <- function(labels) spread_labels(labels, survey)[cells$copy_of[[d]]]
    points <- modes$coordinates[[d]]
    model <- function(labels, effects = design) qr(cbind(effects, cluster_contrasts(labels)))
    left <- function(...) sum(qr.resid(model(...), points)^2)
    pieces <- all_slices(level$labels)
    coarser <- lapply(utils::head(survey$levels, max(pieces) - 1), `[[`, "labels")
    # A batch's effect can bring any two pieces together, so it must do more than that.
    adds_up <- function(labels) {
      model(labels)$rank < model(pieces)$rank && left(labels) <= tuning$additive * left(pieces)
    }
    labels <- c(Filter(adds_up, lapply(coarser, all_slices)), list(pieces))[[1]]
    if (!can_spare(design, labels)) {
      warn(
        "Some clusters of mode {.val {names(within)[d]}} cannot be told apart from
         {.var {names(settings$adjust[[names(within)[d]]])}}: they share no batch or other group
         with the rest.",
        "What sets them apart from the rest was removed with it. Only a design that mixes them
         can say which of the two it is."
      )
    } else if (left(labels, design[, 1]) > tuning$shifted * left(labels)) {
      within[[d]] <- labels
    }
  }
  if (any(lengths(within) > 0)) within
}
