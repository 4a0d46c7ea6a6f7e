# Fits that earlier releases saved. No other file knows their formats.
#
# Formats 1 to 3 held their stages as one flat list. Formats 1 and 2 kept no surveys, and their
# choice was made by other rules, so those stages are left out and are made anew when needed. Their
# weights count as given. A migration reads no cell, since the array's file may be gone.

migrate_fit <- function(fit) {
  old <- unclass(fit)
  fields <- function(...) lapply(stats::setNames(nm = c(...)), function(name) old[[name]])
  is_whole <- old$format_version == 3 && !is.null(old[["choice"]])
  is_built <- old$format_version == 3 && !old$weights_given
  each_mode <- function(value) vapply(old$clusters, function(labels) value, value)
  defaults <- list(
    structure = each_mode(NA_character_), lead = each_mode(FALSE), transform = "none",
    background = each_mode(NA_integer_), extent = if (isTRUE(old$grid_given)) "grid" else "path",
    precision = lapply(dim(old$x), rep_len, x = 1), transformation = list()
  )
  old <- c(old, defaults[setdiff(names(defaults), names(old))])
  if (is.null(old$control$memory)) old$control$memory <- coco_control()$memory

  settings <- c(
    fields("modes", "missing", "loss", "control", "transform", "scale", "tie", "assay"),
    fields("center", "adjust", "flip", "ordered"),
    list(weights = if (is_built) old$weights$method else old$weights, lead = old[["lead_given"]])
  )
  request <- fields("k", "refine", "partition")
  if (old$format_version == 3 && old$chosen_by == "criterion") request$criterion <- old$criterion
  cells <- c(fields("transformation", "preparation", "missing", "n_missing"), list(
    x = with_old_checksums(old$x), noise = old_noise(old),
    copy_of = if (is_whole) old$choice$copy_of
  ))
  modes <- c(
    fields("coordinates", "precision", "trees", if (is_whole) c("views", "surveys")),
    list(weights = if (!identical(settings$weights, "adaptive")) old$weights)
  )
  convex <- c(
    fields("weights", "steps", "path", "gamma", "chosen_by", "criterion", "at_edge", "extent"),
    list(fine = old[["fine"]], solution = old$convex)
  )
  choice <- if (is_whole) old$choice
  for (d in which(lengths(choice$profiles) > 0)) choice$profiles[[d]]$has_levels <- FALSE
  # Format 1 refined by the search for blocks.
  if (old$format_version == 1 && isTRUE(request$refine)) request$refine <- "blocks"
  answer <- fields("clusters", "finer", "means", "counts", "totals", "structure", "lead")
  answer$background <- old$background
  # The default clusters were chosen beside the estimate, and not made from it.
  source <- c(`TRUE` = "earlier", `FALSE` = "estimate", blocks = "search")[[paste(request$refine)]]
  has_modules <- choice$follows & source == "earlier"
  answer$sources <- replace(each_mode(source), has_modules, "earlier modules")
  new_fit(new_stages(settings, request, cells, modes, choice, convex), answer)
}

# Format 2 knew a chunk by its total, and format 3 by a hash of its bytes.
with_old_checksums <- function(x) {
  if (is.list(x) && !is.null(x$checksums)) x$matches <- has_old_checksum
  x
}

has_old_checksum <- function(cells, known) {
  if (is.numeric(known)) {
    return(isTRUE(all.equal(sum(as_doubles(cells), na.rm = TRUE), known, tolerance = 1e-10)))
  }
  bytes <- writeBin(as.vector(cells), raw(), endian = "little")
  digest::digest(bytes, "xxhash64", serialize = FALSE) == known
}

# Counts that were centred, scaled or adjusted were tested as measurements.
old_noise <- function(old) {
  kinds <- vapply(old$transformation, `[[`, "", "kind")
  is_counts <- identical(utils::tail(kinds, 1), "root")
  modes <- seq_along(old$clusters)
  designs <- vector("list", length(modes))
  for (step in old$transformation[kinds == "adjust"]) designs[[step$mode]] <- step$design
  list(
    kind = if (is_counts) "counts" else "measurements", precision = if (is_counts) one_block(old$x),
    unit = "root" %in% kinds, power = if ("root" %in% kinds) 1.5 else 0.5,
    fullness = if (is_counts) lapply(old$transformation[kinds == "total"], `[[`, "divisor"),
    centred = modes %in% c(old[["center"]], old[["scale"]], old[["flip"]]), designs = designs
  )
}
