#' Several tables on the same samples
#'
#' Joins tables that share one mode, such as the genes and the lipids of the same mice, into one
#' input for [coco()]. The samples are then clustered by all the tables together, and the variables
#' are grouped into modules.
#'
#' Samples are matched by name, and a table may lack some. A data frame without row names is known
#' by its first column of distinct strings. If no table names its samples, they go by position.
#'
#' Each table is transformed and its variables are centred. It is then scaled so that its strongest
#' pattern is as strong as any other table's, whatever its width and units. A table whose pattern is
#' no stronger than noise counts for almost nothing. For the clustering, a sample that a table lacks
#' borrows the cells of the sample that is nearest in the other tables.
#'
#' @param tables A named list of matrices, data frames or arrays. The further modes of an array are
#'   laid side by side.
#' @param mode The name or number of the mode that the tables share: one for all, or one each.
#' @param transform Strings: `"none"`, `"counts"` or `"mixed"`, as in [coco()]. Give one for all
#'   tables, one for each, or some named by table.
#' @param scale `TRUE` or `FALSE`, given in the same way: bring each variable to standard deviation
#'   1?
#'
#' @return A list of class `coco_tables`. Its fit has two modes: the samples, and the variables of
#'   all tables. The samples come second if they do in the first table.
#' @seealso `vignette("tables", "cvxcoclust")`
#' @export
#' @examples
#' states <- coco_bind(list(crime = USArrests, life = state.x77), scale = TRUE)
#' states
#' fit <- coco(states)
#' tidy(fit, "tables")
coco_bind <- function(tables, mode = 1, transform = "none", scale = FALSE) {
  if (!is.list(tables) || is.object(tables) || length(tables) == 0) {
    abort(
      "{.arg tables} must be a list of matrices, data frames or arrays, not {describe(tables)}.",
      "Write {.code coco_bind(list(genes = x, lipids = y))}."
    )
  }
  names <- mode_names(array(0, rep(1, length(tables)), lapply(tables, function(table) NULL)))
  names(tables) <- sub("^mode(?=[0-9]+$)", "table", names, perl = TRUE)
  transform <- per_table(transform, names(tables), "none", "transform")
  scale <- per_table(scale, names(tables), FALSE, "scale")
  options <- Map(function(mode, transform, scale) {
    transform <- check_choice(transform, c("none", "counts", "mixed"))
    list(mode = mode, transform = transform, scale = check_flag(scale))
  }, per_table(mode, names(tables), 1, "mode"), transform, scale)
  bind_tables(tables, options, paste0("tables$", names(tables)))
}

per_table <- function(given, tables, default, arg) {
  places <- if (is.null(names(given))) seq_along(tables) else match(names(given), tables)
  if (anyNA(places) || !length(given) %in% c(1, length(places)) || anyDuplicated(places)) {
    abort(
      "{.arg {arg}} must have one value, one for each table, or some named by table, not
       {describe(if (is.null(names(given))) given else names(given))}.",
      "The tables are {toString(quote_text(tables))}."
    )
  }
  replace(stats::setNames(rep(list(default), length(tables)), tables), places, as.list(given))
}

# The matrix `x` of all tables as they are, and its `layout`:
# * `mode`: the shared mode of `x`.
# * `columns`: for each slice of the other mode, its `table`, `variable` and `level`.
# * `tables`: their `options`, with the `codes` of a mixed one.
bind_tables <- function(tables, options, args) {
  parts <- Map(read_table, tables, options, args)
  given <- lapply(parts, function(part) rownames(part$x))
  named <- lengths(given) > 0
  if (any(named) && !all(named)) {
    abort(
      "{.arg {args[!named][1]}} has no names for its samples, so they cannot be matched.",
      "Give it those names, as {.arg {args[named][1]}} has."
    )
  }
  samples <- Reduce(function(all, own) c(all, own[is.na(find_names(own, all))]), given)
  n <- if (is.null(samples)) nrow(parts[[1]]$x) else length(samples)
  cells <- Map(function(part, own, arg) {
    part$x[match_names(own, nrow(part$x), samples, n, arg, "samples", "NA"), , drop = FALSE]
  }, parts, given, args)
  check_overlap(cells, args)
  columns <- do.call(rbind, unname(Map(cbind, table = names(tables), lapply(parts, `[[`, "columns"))))
  x <- do.call(cbind, unname(cells))
  labels <- colnames(x)
  labels <- ifelse(labels %in% labels[duplicated(labels)], paste0(columns$table, ": ", labels), labels)
  dimnames(x) <- stats::setNames(list(samples, labels), c(parts[[1]]$name, if (length(parts) > 1) "variable" else ""))
  for (i in seq_along(parts)) options[[i]]$codes <- parts[[i]]$codes
  mode <- min(parts[[1]]$mode, 2L)
  layout <- list(mode = mode, columns = columns, tables = options)
  structure(list(x = if (mode == 1) x else t(x), layout = layout), class = "coco_tables")
}

# One table as a matrix `x` with a row per sample, its `columns`, and the `mode` that it shares.
read_table <- function(table, option, arg) {
  if (is.data.frame(table) && .row_names_info(table) <= 0 && !identical(arg, "x")) {
    key <- Position(function(own) holds_text(own) && !anyNA(own) && !anyDuplicated(own), table)
    if (!is.na(key) && ncol(table) > 1) {
      table <- data.frame(table[-key], row.names = paste(table[[key]]), check.names = FALSE)
    }
  }
  if (option$transform == "mixed") {
    return(c(code_frame(table, arg, option$codes), mode = 1L, name = ""))
  }
  table <- check_array(table, arg)
  mode <- match_modes(option$mode, mode_names(table), "mode")[1]
  labels <- lapply(seq_along(dim(table)), function(d) {
    if (is.null(dimnames(table)[[d]])) seq_len(dim(table)[d]) else dimnames(table)[[d]]
  })
  variable <- do.call(paste, c(expand.grid(labels[-mode]), sep = ":"))
  x <- `dimnames<-`(unfold(table, mode), list(dimnames(table)[[mode]], variable))
  name <- c(names(dimnames(table))[mode], "")[1]
  list(x = x, columns = data.frame(variable, level = NA_character_), mode = mode, name = name)
}

check_overlap <- function(cells, args) {
  present <- vapply(cells, function(x) rowSums(!is.na(x)) > 0, logical(nrow(cells[[1]])))
  present <- matrix(present, ncol = length(cells))
  alone <- which(colSums(present & rowSums(present) > 1) == 0)
  if (length(cells) > 1 && length(alone) > 0) {
    abort(
      "{.arg {args[alone[1]]}} shares no sample with the other tables.",
      "Give the same samples the same names, and check that {.arg mode} is the mode that lists them."
    )
  }
}

#' @export
print.coco_tables <- function(x, ...) {
  cells <- unfold(x$x, x$layout$mode)
  writeLines(paste(count_of(length(x$layout$tables), "table"), "on", count_of(nrow(cells), "sample")))
  print(row.names = FALSE, do.call(rbind, Map(function(table, option) {
    own <- x$layout$columns$table == table
    data.frame(
      table, samples = sum(rowSums(!is.na(cells[, own, drop = FALSE])) > 0),
      variables = length(unique(x$layout$columns$variable[own])), option[c("transform", "scale")]
    )
  }, names(x$layout$tables), x$layout$tables)))
  invisible(x)
}

# What coco() was given, as an array `x` and, if it is made of tables, their `layout`. A mixed data
# frame is one such table.
as_tables <- function(x, transform) {
  if (inherits(x, "coco_tables")) {
    return(x)
  }
  if (!identical(transform, "mixed")) {
    return(list(x = x))
  }
  bind_tables(list(x = x), list(x = list(mode = 1, transform = "mixed", scale = FALSE)), "x")
}

take_layout <- function(layout, index) {
  if (!is.null(layout)) layout$columns <- layout$columns[index[[3 - layout$mode]], ]
  layout
}
