#' Several tables on the same samples
#'
#' Joins tables that share one mode, such as the genes and the lipids of the same mice, into one
#' input for [coco()]. The samples are then clustered by all the tables together, and the variables
#' are grouped into modules.
#'
#' Samples are matched by name, and a table may lack some. A data frame without row names is known
#' by its first column of distinct strings, or by one such as `id` or `case_id`. If no table names
#' its samples, they go by position.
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
  if (!is_table_list(tables) || length(tables) == 0) {
    abort(
      "{.arg tables} must be a list of matrices, data frames or arrays, not {describe(tables)}.",
      "Write {.code coco_bind(list(genes = x, lipids = y))}."
    )
  }
  names <- c(names(tables), character(length(tables)))[seq_along(tables)]
  names <- ifelse(names %in% c("", NA), paste0("table", seq_along(tables)), names)
  names(tables) <- make.unique(names, sep = "_")
  transform <- per_table(transform, names(tables), "none", "transform")
  scale <- per_table(scale, names(tables), FALSE, "scale")
  options <- Map(function(mode, transform, scale) {
    transform <- check_choice(transform, c("none", "counts", "mixed"))
    list(mode = mode, transform = transform, scale = check_flag(scale))
  }, per_table(mode, names(tables), 1, "mode"), transform, scale)
  args <- paste0("tables$", names(tables))
  bind_tables(Map(name_rows, tables, args), options, args)
}

is_table_list <- function(x) is.list(x) && !is.object(x) && is.null(dim(x))

per_table <- function(given, tables, default, arg) {
  places <- if (is.null(names(given))) seq_along(tables) else match(names(given), tables)
  if (anyNA(places) || anyDuplicated(places) || !length(given) %in% c(1, length(places))) {
    abort(
      "{.arg {arg}} must have one value, one for each table, or some named by table, not
       {describe(if (is.null(names(given))) given else names(given))}.",
      "The tables are {toString(quote_text(tables))}."
    )
  }
  replace(stats::setNames(rep(list(default), length(tables)), tables), places, as.list(given))
}

# The `tables`, the matrix `x` of them all side by side, and its `layout`:
# * `mode`: the shared mode of `x`.
# * `columns`: for each slice of the other mode, its `table`, `variable` and `level`.
# * `tables`: their `options`, with what it takes to read new samples alike: the labels of their
#   `variables`, whether the table `is_named` by them, and the `codes` of a mixed one.
bind_tables <- function(tables, options, args) {
  parts <- Map(read_table, tables, options, args)
  field <- function(name) lapply(parts, `[[`, name)
  cells <- align_samples(field("x"), args)
  check_overlap(cells, args)
  columns <- do.call(rbind, unname(Map(cbind, table = names(tables), field("columns"))))
  labels <- column_labels(columns)
  is_unclear <- labels %in% labels[duplicated(labels)] | !unlist(field("is_named"))[columns$table]
  labels[is_unclear] <- paste0(columns$table, ": ", labels)[is_unclear]
  x <- do.call(cbind, unname(cells))
  modes <- c(parts[[1]]$name, if (length(parts) > 1) "variable" else "")
  dimnames(x) <- stats::setNames(list(rownames(x), labels), modes)
  options <- Map(function(option, part) {
    c(option, list(variables = column_labels(part$columns)), part[c("is_named", "codes")])
  }, options, parts)
  layout <- list(mode = min(parts[[1]]$mode, 2L), columns = columns, tables = options)
  structure(
    list(x = if (layout$mode == 1) x else t(x), layout = layout, tables = tables),
    class = "coco_tables"
  )
}

# A data frame takes its row names from the column that names its samples, unless it has better ones
# than row numbers. The `variables` of a fit are no such column.
name_rows <- function(table, arg, variables = character()) {
  load_methods(table)
  if (inherits(table, "DataFrame")) table <- as.data.frame(table, optional = TRUE)
  if (!is.data.frame(table) || is.character(attr(table, "row.names")) || ncol(table) < 2) {
    return(table)
  }
  is_key <- function(j) {
    own <- table[[j]]
    is_text <- holds_text(own) && !anyDuplicated(own) && !reads_as_numbers(own, is.factor(own))
    is_named <- tolower(names(table)[j]) %in% "id" || is_numbered(own, names(table)[j])
    is.atomic(own) && !anyNA(own) && (is_text || is_named)
  }
  key <- Find(is_key, setdiff(seq_along(table), find_names(variables, names(table))))
  if (is.null(key)) {
    return(table)
  }
  names <- key_labels(flat_column(table[[key]], names(table)[key]), paste0("`", arg, "`"))
  if (anyDuplicated(names)) {
    abort(
      "In {.arg {arg}}, {.var {names(table)[key]}} has samples more than once:
       {format_some(quote_text(unique(names[duplicated(names)])), 3)}.",
      "Keep one row for each, or reshape a long table with {.fn as_tensor}."
    )
  }
  structure(as.list(table)[-key], row.names = as.character(names), class = "data.frame")
}

# One table as a matrix `x` with a row per sample, its `columns`, whether they are named, and the
# `mode` that it shares with that mode's `name`. `read` turns a table of numbers into an array.
read_table <- function(table, option, arg, read = check_array) {
  if (option$transform == "mixed") {
    return(c(code_frame(table, arg, option$codes), mode = 1L, name = "", is_named = TRUE))
  }
  if (is.data.frame(table) && any(vapply(table, is.factor, NA))) {
    abort(
      "{.arg {arg}} has the factor {.var {names(Filter(is.factor, table))[1]}}.",
      "Give that table the {.arg transform} {.val mixed} in {.fn coco_bind}, or drop the column."
    )
  }
  if (has_precision(table, NULL)) {
    abort(
      "{.arg {arg}} carries a precision, which bound tables cannot use.",
      "Fit it alone, or leave {.arg precision} out of {.fn as_tensor}."
    )
  }
  table <- read(table, arg)
  mode <- match_modes(option$mode, mode_names(table), "mode")[1]
  names <- lapply(seq_along(dim(table)), function(d) dimnames(table)[[d]])
  labels <- Map(function(own, n) if (is.null(own)) seq_len(n) else own, names, dim(table))
  variable <- make.unique(do.call(paste, c(unname(expand.grid(labels[-mode])), sep = ":")))
  list(
    x = `rownames<-`(unfold(table, mode), names[[mode]]),
    columns = data.frame(variable, level = NA_character_), codes = NULL, mode = mode,
    name = c(names(dimnames(table))[mode], "")[1], is_named = any(lengths(names[-mode]) > 0)
  )
}

# The matrices `cells`, each with a row for every sample that any of them has, in one order.
align_samples <- function(cells, args) {
  given <- lapply(cells, rownames)
  named <- lengths(given) > 0
  if (any(named) && !all(named)) {
    abort(
      "{.arg {args[!named][1]}} has no names for its samples, so they cannot be matched.",
      "Give it those names, as {.arg {args[named][1]}} has."
    )
  }
  add <- function(all, own) c(all, own[!seq_along(own) %in% find_names(all, own)])
  samples <- Reduce(add, given)
  n <- if (is.null(samples)) nrow(cells[[1]]) else length(samples)
  Map(function(x, arg) {
    rows <- match_names(rownames(x), nrow(x), samples, n, arg, "samples", "NA")
    `rownames<-`(x[rows, , drop = FALSE], samples)
  }, cells, args)
}

check_overlap <- function(cells, args) {
  present <- vapply(cells, function(x) rowSums(!is.na(x)) > 0, logical(nrow(cells[[1]])))
  present <- matrix(present, ncol = length(cells))
  alone <- which(colSums(present & rowSums(present) > 1) == 0)
  if (length(cells) > 1 && length(alone) > 0) {
    abort(
      "{.arg {args[alone[1]]}} shares no sample with the other tables.",
      "Give the same samples the same names, and check that {.arg mode} lists the samples."
    )
  }
}

#' @export
print.coco_tables <- function(x, ...) {
  cells <- unfold(x$x, x$layout$mode)
  writeLines(paste(count_of(length(x$tables), "table"), "on", count_of(nrow(cells), "sample")))
  print(row.names = FALSE, do.call(rbind, Map(function(table, option) {
    own <- x$layout$columns$table == table
    data.frame(
      table = table, samples = sum(rowSums(!is.na(cells[, own, drop = FALSE])) > 0),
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
  load_methods(x)
  if (inherits(x, "DataFrame")) x <- as.data.frame(x, optional = TRUE)
  bind_tables(list(x = x), list(x = list(mode = 1, transform = "mixed", scale = FALSE)), "x")
}

column_transforms <- function(layout) {
  vapply(layout$tables, `[[`, "", "transform")[layout$columns$table]
}

take_layout <- function(layout, index) {
  if (!is.null(layout)) layout$columns <- layout$columns[index[[3 - layout$mode]], ]
  layout
}
