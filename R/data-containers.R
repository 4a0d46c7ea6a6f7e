# Taking the array out of a class that wraps one. What comes out may still be sparse or delayed.

unwrap_container <- function(x, arg) {
  # Known by its slots, so that an object read from a file does not need rTensor.
  if (identical(attr(class(x), "package"), "rTensor")) {
    return(attr(x, "data"))
  }
  load_methods(x)
  if (inherits(x, "SummarizedExperiment")) {
    unwrap_container(first_assay(x, arg), arg)
  } else if (is.data.frame(x) || inherits(x, "DataFrame")) {
    wide_matrix(if (isS4(x)) as.data.frame(x, optional = TRUE) else x, arg)
  } else if (inherits(x, "ftable")) {
    as.table(x)
  } else if (inherits(x, c("zoo", "ts")) && is.matrix(x)) {
    array(unclass(x), dim(x), list(time_labels(x), colnames(x)))
  } else {
    x
  }
}

class_packages <- c(
  haven_labelled_spss = "haven", integer64 = "bit64", simple_sparse_array = "slam",
  simple_triplet_matrix = "slam", xts = "xts", zoo = "zoo"
)

# An object read from a file arrives without its package, and so without the methods that tell its
# shape, its values and which of them are missing.
load_methods <- function(x) {
  purpose <- paste("Reading an object of class", class(x)[1])
  for (package in class_packages[intersect(class(x), names(class_packages))]) {
    check_installed(package, purpose)
  }
  for (package in setdiff(attr(class(x), "package"), ".GlobalEnv")) {
    check_installed(package, purpose, bioconductor = package != "Matrix")
  }
}

first_assay <- function(x, arg) {
  if (length(SummarizedExperiment::assays(x, withDimnames = FALSE)) == 0) {
    abort("{.arg {arg}} has no assay.", "Add one with {.code assay({arg}) <- values}.")
  }
  SummarizedExperiment::assay(x, 1)
}

time_labels <- function(x) {
  if (inherits(x, "zoo")) {
    return(key_labels(zoo::index(x), "The time index"))
  }
  time <- as.double(stats::time(x))
  period <- stats::cycle(x)
  year <- floor(time + 1e-6)
  switch(as.character(stats::frequency(x)),
    "12" = paste(month.abb[period], year),
    "4" = paste0(year, " Q", period),
    key_labels(time, "The time index")
  )
}
