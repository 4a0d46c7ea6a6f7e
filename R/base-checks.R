# Checks of simple arguments. Each returns the value to use, or names the argument in an error.

check_flag <- function(x, arg = deparse1(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) abort("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.")
  isTRUE(x)
}

check_choice <- function(x, choices, arg = deparse1(substitute(x))) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    abort("{.arg {arg}} must be one of {toString(dQuote(choices, FALSE))}, not {describe(x)}.")
  }
  x
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

is_whole <- function(x) is.numeric(x) && all(is.finite(x) & x == round(x))

check_number <- function(x, min = 0, arg = deparse1(substitute(x))) {
  force(arg)
  x <- as_plain(x)
  if (!is_number(x) || x < min) {
    abort("{.arg {arg}} must be one finite number, {min} or more, not {describe(x)}.")
  }
  as.double(x)
}

check_count <- function(x, min = 1, arg = deparse1(substitute(x))) {
  force(arg)
  x <- as_plain(x)
  if (!is_number(x) || !is_whole(x) || x < min || x > .Machine$integer.max) {
    abort(
      "{.arg {arg}} must be one whole number from {min} to {(.Machine$integer.max)}, not
       {describe(x)}."
    )
  }
  as.integer(x)
}

# For methods, whose generic forces a `...` on them.
check_dots_empty <- function(...) {
  if (...length() > 0) {
    given <- c(...names(), character(...length()))[seq_len(...length())]
    given[given == ""] <- "(unnamed)"
    abort("Unknown argument{?s}: {.arg {given}}.", "The help page lists the valid ones.")
  }
}

# Bioconductor's installer reaches CRAN too, so it also serves a package of unknown origin.
check_installed <- function(package, purpose,
                            bioconductor = package %in% c("DelayedArray", "HDF5Array")) {
  if (!requireNamespace(package, quietly = TRUE)) {
    installer <- "install.packages"
    if (bioconductor) installer <- "install.packages(\"BiocManager\"); BiocManager::install"
    abort(
      "{purpose} needs the package {package}.",
      "Install it with {.code {installer}(\"{package}\")}."
    )
  }
}

# The positions of the modes that `x` gives by name or by number.
match_modes <- function(x, mode_names, arg = deparse1(substitute(x))) {
  force(arg)
  x <- as_plain(x)
  valid <- if (is.character(x)) mode_names else if (is.numeric(x)) seq_along(mode_names)
  position <- if (is.null(valid)) NA else match(x, valid)
  if (length(position) == 0 || anyNA(position) || anyDuplicated(position)) {
    abort(
      "{.arg {arg}} must pick distinct modes by name or number, not {describe(x)}.",
      "The modes are {toString(dQuote(mode_names, FALSE))}, numbered 1 to {length(mode_names)}."
    )
  }
  position
}

# The positions of the modes to cluster.
check_modes <- function(modes, x) {
  if (is.null(modes)) seq_along(dim(x)) else match_modes(modes, mode_names(x))
}

# Positive whole numbers: one for all modes of `x`, or one each, by position or by name.
check_per_mode <- function(values, x, arg = deparse1(substitute(values))) {
  force(arg)
  values <- as_plain(values)
  order <- length(dim(x))
  if (!is_whole(values) || !length(values) %in% c(1, order) || any(values < 1) ||
    (!is.null(names(values)) && length(values) != order)) {
    abort(
      "{.arg {arg}} must be whole numbers, 1 or more: one in all, or one for each of the {order}
       modes. It is {describe(values)}."
    )
  }
  if (!is.null(names(values))) {
    values <- values[order(match_modes(names(values), mode_names(x), paste0("names(", arg, ")")))]
  }
  as.integer(pmin(values, dim(x)))
}

check_format <- function(object, known, arg) {
  if (!is_number(object$format_version) || object$format_version > known) {
    abort(
      "{.arg {arg}} has format version {describe(object$format_version)}, but this release reads up
       to version {known}.",
      "Update cvxcoclust, or make the object anew."
    )
  }
}
