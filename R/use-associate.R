#' Which known facts go with the clusters
#'
#' Measures and tests how closely each variable that describes the slices, such as the diagnosis,
#' age or batch of each sample, goes with the clusters of their mode.
#'
#' @param fit A `coco_fit` from [coco()].
#' @param annotation A list named by mode, as for the [heatmap][plot.coco_fit]. Factors, strings and
#'   logicals are groups, and numbers and dates are measurements. A slice whose value is `NA` is
#'   left out for that variable only.
#'
#' @section The effect:
#' It runs from 0, for no more association than chance gives, to 1. For groups it is Cramer's V,
#' which is 1 if the cluster tells the group, or the group the cluster. For numbers it is the
#' correlation ratio of their ranks: the square root of the share of the ranks' variance that lies
#' between clusters. Numbers without ties reach only 0.87 where they wholly separate two equal
#' clusters.
#'
#' Both are corrected for chance, so having many groups gains nothing.
#'
#' @section The tests:
#' Groups get Pearson's chi-squared test, or Fisher's exact test if a cell of their table with the
#' clusters expects fewer than 5 slices. Numbers get the Kruskal-Wallis test, unless they have only
#' two values and so make two groups.
#'
#' Some p-values are simulated: Fisher's beyond a 2 by 2 table, and Kruskal and Wallis's for fewer
#' than 30 slices, or where most values tie and a cluster is small. They rest on up to 9,999 fixed
#' shuffles and are never below 0.0001, so rank strong associations by `effect`.
#'
#' @section When the p-values are valid:
#' They are valid because the fit never saw the variables. That fails for a variable that was
#' computed from the array, that guided your choice among fits, or that was removed from the data
#' before clustering.
#'
#' The tests take the slices to be independent, which several samples from one patient are not. Each
#' variable is tested alone: use [p.adjust()] to allow for their number.
#'
#' @return A data frame with one row per variable, in the order given, and these columns:
#'   * `mode` and `variable`. A vector is named after its mode.
#'   * `effect` and `p.value`. Both are `NA` if there is nothing to test.
#'   * `n`: the number of slices with a value.
#'   * `test`: the test used, or `NA`.
#'   * `adjusted`: `TRUE` if it repeats a covariate in `fit$adjust`, so that its p-value is not
#'     valid.
#'   * `note`: why there is nothing to test, or `NA`.
#' @export
#' @examples
#' cars <- coco(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec")], k = 3, modes = 1, scale = 2)
#' known <- data.frame(cylinders = factor(mtcars$cyl), manual = mtcars$am == 1, gears = mtcars$gear)
#' coco_associate(cars, list(mode1 = known))
coco_associate <- function(fit, annotation) {
  fit <- check_fit(fit)
  variables <- if (!missing(annotation)) match_variables(annotation, fit)
  if (length(variables) == 0) {
    abort(
      "{.arg annotation} has no variables.",
      "Write {.code list(mode = facts)}, with one of {toString(quote_text(names(fit$clusters)))}."
    )
  }
  rows <- do.call(rbind, lapply(variables, associate_variable, fit))
  if (any(rows$adjusted)) {
    inform(
      "The fit was adjusted for {format_some(quote_text(rows$variable[rows$adjusted]))}, so
       {cli::qty(sum(rows$adjusted))}{?its p-value is/their p-values are} not valid.",
      "The column {.var adjusted} marks this. Read {.var effect} as what the adjustment left."
    )
  }
  rows
}

associate_variable <- function(variable, fit) {
  known <- !is.na(variable$values)
  values <- variable$values[known]
  clusters <- renumber(fit$clusters[[variable$mode]][known])
  note <- why_untestable(values, clusters)
  result <- if (!is.na(note)) {
    list(effect = NA_real_, p.value = NA_real_, test = NA_character_)
  } else if (is.factor(values) || length(unique(values)) == 2) {
    test_groups(renumber(values), clusters)
  } else {
    test_numbers(values, clusters)
  }
  data.frame(
    mode = names(fit$clusters)[variable$mode], variable = variable$name, effect = result$effect,
    p.value = result$p.value, n = sum(known), test = result$test,
    adjusted = was_adjusted(variable, fit), note = note
  )
}

why_untestable <- function(values, clusters) {
  reasons <- c(
    "no values" = length(values) == 0,
    "one value" = length(unique(values)) == 1,
    "one cluster" = all(clusters == 1),
    "one slice per cluster" = !anyDuplicated(clusters),
    "one slice per group" = is.factor(values) && !anyDuplicated(values)
  )
  names(reasons)[reasons][1]
}

# Tied modes list the same objects, so they share their covariates. Every bare vector is named after
# its mode, so that name tells nothing.
was_adjusted <- function(variable, fit) {
  modes <- names(fit$clusters)[roles_of(variable$mode, fit$tie)]
  covariates <- do.call(c, lapply(unname(fit$adjust[modes]), as.list))
  covariates <- lapply(covariates, function(x) new_variable(x, "", variable$mode)$values)
  variable$name %in% setdiff(names(covariates), modes) ||
    any(vapply(covariates, is_recoding, NA, variable$values))
}

# Is `a` only `b` with other labels or in other units, where both are known? Any two variables
# without repeats group the slices alike, so that does not count.
is_recoding <- function(a, b) {
  known <- !is.na(a) & !is.na(b)
  groups <- renumber(a[known])
  if (sum(known) < 3 || max(groups) == 1 || !identical(groups, renumber(b[known]))) {
    return(FALSE)
  }
  anyDuplicated(groups) > 0 ||
    (is.numeric(a) && is.numeric(b) && isTRUE(abs(stats::cor(a[known], b[known])) > 1 - 1e-10))
}
