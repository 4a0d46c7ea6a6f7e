# Reading objects of other packages' classes, whether they come as data or as arguments.

# The one place that reads classed numbers and text. They lose their class, keep their shape and
# names, and are NA wherever the class says so, as SPSS files do for codes such as 99. Anything
# else, such as a factor or a date, comes back as it is.
as_plain <- function(x) {
  if (!is.object(x) || !is.atomic(x)) {
    return(x)
  }
  load_methods(x)
  if (inherits(x, "zoo")) {
    return(as_plain(zoo::coredata(x)))
  }
  if (inherits(x, "haven_labelled") || is.character(x) || is.logical(x)) {
    values <- as.vector(unclass(x))
  } else if (is.numeric(x) || inherits(x, "difftime")) {
    values <- as.double(x)
  } else {
    return(x)
  }
  kept <- attributes(x)[names(attributes(x)) %in% c("dim", "dimnames", "names")]
  `attributes<-`(replace(values, as.vector(is.na(x)), NA), kept)
}

class_packages <- c(
  haven_labelled_spss = "haven", integer64 = "bit64", simple_sparse_array = "slam",
  simple_triplet_matrix = "slam", xts = "xts", zoo = "zoo"
)

# An object read from a file arrives without its package, and so without the methods that tell its
# shape, its values and which of them are missing. For an S4 class, or a seed within a DelayedArray,
# R would attach that package to the user's search path.
load_methods <- function(x) {
  purpose <- paste("Reading an object of class", class(x)[1])
  for (package in class_packages[intersect(class(x), names(class_packages))]) {
    check_installed(package, purpose)
  }
  for (package in setdiff(attr(class(x), "package"), ".GlobalEnv")) {
    check_installed(package, purpose, bioconductor = package != "Matrix")
  }
  if (isS4(x)) for (seed in c(attributes(x)["seed"], attr(x, "seeds"))) load_methods(seed)
}
