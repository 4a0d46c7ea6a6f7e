#' The order of the slices in the heatmap
#'
#' Gives the order in which [plot()][plot.coco_fit] draws the slices of each mode, from the top and
#' from the left.
#'
#' The slices follow the leaves of [`as.hclust(fit, mode, "clusters")`][as.hclust.coco_fit], so each
#' cluster lies together and next to those like it. A mode that was not clustered keeps its order.
#'
#' So does a mode with an order of its own, such as hours, if each of its clusters is one unbroken
#' run. If there are up to twice as many runs as clusters, the order is kept within each cluster,
#' though the clusters of level 2 always lie together.
#'
#' A mode has an order of its own if it is `ordered`, if its slices have no names, or are named by
#' months, weekdays or letters in sequence, or if the names differ only in numbers that rise or
#' fall, as dates do. A word before a number must tell a time or a dose, as in `day3` or `t10`:
#' `OTU76` is an identifier.
#'
#' @param fit A `coco_fit` from [coco()].
#'
#' @return A list named by mode. Each element is an integer vector of the slices' positions in the
#'   data, in the order drawn, and named as the slices are.
#' @export
#' @examples
#' x <- scale(mtcars)
#' drawn <- coco_order(coco(x, k = c(3, 2)))
#' drawn[[2]]
#' head(x[drawn[[1]], drawn[[2]]])
coco_order <- function(fit) {
  fit <- check_fit(fit)
  orders <- lapply(seq_along(fit$clusters), function(mode) {
    order <- drawn_tree(fit, mode)$order
    stats::setNames(order, names(fit$clusters[[mode]])[order])
  })
  stats::setNames(orders, names(fit$clusters))
}

# The tree of the clusters, or only an `order` for a mode that has no tree.
drawn_tree <- function(fit, mode) {
  if (has_tree(fit, mode)) {
    as.hclust.coco_fit(fit, mode, "clusters")
  } else {
    list(order = order(fit$clusters[[mode]]))
  }
}

# Do the slices `within` each cluster stay in sequence, and is the sequence kept `between` clusters?
sequence_kept <- function(fit, mode) {
  clusters <- fit$clusters[[mode]]
  runs <- 1 + sum(diff(clusters) != 0)
  kept <- runs <= c(within = 2, between = 1) * max(clusters)
  kept & (any(kept) && is_in_order(fit, mode))
}

is_in_order <- function(fit, mode) mode %in% fit$ordered || has_order(slice_labels(fit, mode))

# Do the names tell what lies between two of them?
has_order <- function(labels) {
  weekdays <- c("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
  for (cycle in list(month.name, month.abb, weekdays, substr(weekdays, 1, 3), letters)) {
    places <- match(tolower(labels), tolower(cycle))
    if (!anyNA(places)) {
      return(sum(diff(places) %% length(cycle)) < length(cycle))
    }
  }
  number <- "^-?[0-9]+([.][0-9]+)?|[0-9]+([.][0-9]+)?"
  form <- unique(gsub(number, "0", labels))
  if (anyNA(labels) || anyDuplicated(labels) || length(form) > 1) {
    return(FALSE)
  }
  numbers <- as.numeric(unlist(regmatches(labels, gregexpr(number, labels))))
  if (is_identifier(tolower(form), numbers)) {
    return(FALSE)
  }
  ranks <- do.call(order, unname(split(numbers, seq_len(length(numbers) / length(labels)))))
  !is.unsorted(ranks) || !is.unsorted(rev(ranks))
}

# The words that make the number after them a measure, and those that may follow one after "_".
measure_words <- c(
  "t", "tp", "time", "timepoint", "zt", "lag", "sec", "second", "min", "minute", "h", "hr", "hour",
  "d", "day", "w", "wk", "week", "mo", "month", "quarter", "y", "yr", "year", "fy", "age", "stage",
  "visit", "wave", "period", "dose", "depth", "mg", "nm"
)

# `form` is a name in lower case, with 0 for each of its `numbers`.
is_identifier <- function(form, numbers) {
  # read.csv() puts an X before years, but also numbers unnamed columns from X1.
  if (min(numbers, Inf) != 1) form <- sub("^x0", "0", form)
  pattern <- "^[^0]*?\\K\\p{L}+(?=[^0\\p{L}]*0)|0_\\K\\p{L}+"
  words <- regmatches(form, gregexpr(pattern, form, perl = TRUE))[[1]]
  !all(sub("(..)s$", "\\1", words) %in% measure_words)
}
