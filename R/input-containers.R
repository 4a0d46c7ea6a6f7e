# Taking the array out of a class that wraps one. What comes out may still be sparse or delayed.

# `assay` is the name or number of the assay of an experiment that is preferred to the first.
unwrap_container <- function(x, arg, assay = NULL) {
  assays <- assays_of(x)
  if (!is.null(assays)) {
    unwrap_container(pick_assay(assays, arg, assay), arg)
  } else if (identical(class(x), "list") && length(x) > 0) {
    stack_arrays(x, arg, assay)
  } else if (is.data.frame(x) || inherits(x, "DataFrame")) {
    wide_matrix(if (isS4(x)) as.data.frame(x, optional = TRUE) else x, arg)
  } else if (inherits(x, "ftable")) {
    as.table(x)
  } else if (is_series(x)) {
    `dimnames<-`(as_plain(x), list(time_labels(x), colnames(x)))
  } else {
    x
  }
}

# A list of the arrays that `x` holds, the usual one first, or NULL if it is no experiment.
assays_of <- function(x) {
  # Known by its slots, so that an object read from a file does not need rTensor.
  if (identical(attr(class(x), "package"), "rTensor")) {
    return(list(attr(x, "data")))
  }
  load_methods(x)
  if (inherits(x, "eSet")) {
    assays <- as.list(Biobase::assayData(x))
    assays[order(names(assays) != "exprs", names(assays))]
  } else if (inherits(x, "SummarizedExperiment")) {
    as.list(SummarizedExperiment::assays(x))
  }
}

pick_assay <- function(assays, arg, assay) {
  if (length(assays) == 0) abort("{.arg {arg}} has no assay.", "Add one with {.fn assay<-}.")
  found <- if (is.numeric(assay)) assay else match(assay, names(assays))[1]
  if (is.na(found) && length(assays) + length(assay) > 1) {
    inform(
      "Using the assay {c(quote_text(paste(names(assays))), 1)[1]}, the first in {.arg {arg}}.",
      "For another, pass the assay itself, or use {.code as_tensor({arg}, assay = )}."
    )
  }
  assays[[if (is.na(found)) 1 else found]]
}

is_series <- function(x) inherits(x, c("zoo", "ts")) && is.matrix(x)

time_labels <- function(x) {
  if (inherits(x, "zoo")) {
    return(key_labels(zoo::index(x), "The time index"))
  }
  time <- as.double(stats::time(x))
  switch(as.character(stats::frequency(x)),
    "12" = paste(month.abb[stats::cycle(x)], floor(time + 1e-6)),
    "4" = paste0(floor(time + 1e-6), " Q", stats::cycle(x)),
    key_labels(time, "The time index")
  )
}
