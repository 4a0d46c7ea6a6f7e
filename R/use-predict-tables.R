# Lining up new samples with the mixed table, or the bound ones, that were fitted.

# As match_newdata(). What `newdata` lacks is missing.
match_new_tables <- function(newdata, fit, mode) {
  layout <- fit_layout(fit)
  if (!all(c(mode, layout$mode) == layout$mode) || !layout$mode %in% fit$modes) {
    abort(
      "A fit of tables can place only new samples, and only if it clustered the samples.",
      "Leave {.arg mode} out, or fit the new variables together with the old."
    )
  }
  if (fit$transform == "mixed" && !inherits(newdata, "coco_tables")) newdata <- list(newdata)
  tables <- name_new_tables(newdata, names(layout$tables))
  # The fit of one module may have no column of a table.
  tables <- tables[names(tables) %in% layout$columns$table]
  if (length(tables) == 0) refuse_unfitted(layout$columns$variable, "newdata")
  args <- if (has_several_tables(fit)) paste0("newdata$", names(tables)) else "newdata"
  places <- split(seq_len(nrow(layout$columns)), layout$columns$table)[names(tables)]
  parts <- Map(function(table, option, own, arg) {
    # A lone mixed table was fitted without a column of names.
    taken <- c(layout$columns$variable[own], names(option$codes))
    table <- name_rows(table, arg, if (fit$transform == "mixed") names(table) else taken)
    fitted_columns(table, option, layout$columns[own, ], arg)
  }, tables, layout$tables[names(tables)], places, args)
  cells <- align_samples(parts, args)
  x <- matrix(NA_real_, nrow(cells[[1]]), nrow(layout$columns))
  x[, unlist(places)] <- do.call(cbind, unname(cells))
  dimnames(x) <- list(rownames(cells[[1]]), dimnames(fit$x)[[3 - layout$mode]])
  check_values(x, "newdata")
  list(x = if (layout$mode == 1) x else t(x), mode = layout$mode)
}

# The tables in `newdata`, named as the `fitted` ones are.
name_new_tables <- function(newdata, fitted) {
  tables <- if (inherits(newdata, "coco_tables")) newdata$tables else newdata
  if (!is_table_list(tables)) tables <- list(tables)
  if (is.null(names(tables)) && length(tables) == length(fitted)) names(tables) <- fitted
  if (is.null(names(tables)) || !all(names(tables) %in% fitted) || anyDuplicated(names(tables))) {
    abort(
      "{.arg newdata} must be a list of tables that are named as in the fit, not
       {describe(if (is.null(names(tables))) newdata else names(tables))}.",
      "Use some or all of {toString(quote_text(fitted))}."
    )
  }
  tables
}

# One new table as a matrix with a row per sample, and with the fit's `columns` of that table.
fitted_columns <- function(table, option, columns, arg) {
  variables <- unique(columns$variable)
  is_flat_frame <- is.data.frame(table) && option$transform != "mixed" && option$mode %in% 1
  known <- if (is_flat_frame) stats::na.omit(find_names(variables, make.unique(names(table))))
  if (length(known) > 0) table <- table[sort(known)]
  part <- read_table(table, option, arg, plain_array)
  check_transform(option$transform, part$x, arg)
  is_by_position <- !part$is_named || !option$is_named
  given <- if (is_by_position) option$variables else column_labels(part$columns)
  match_names(NULL, ncol(part$x), NULL, length(given), arg, "variables")
  places <- find_names(column_labels(columns), given)
  if (all(is.na(places))) refuse_unfitted(variables, arg)
  part$x[, places, drop = FALSE]
}
