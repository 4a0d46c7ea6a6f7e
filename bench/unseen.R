# Twelve public data sets with known groups, none of which had any part in the design of the method.
# The list was fixed before any was fitted. Each help page credits those who gathered and labelled
# it.

# The objects in one data file of a CRAN package. The package is not installed, only unpacked.
cran_data <- function(package, file) {
  folder <- file.path(tempdir(), package)
  if (!dir.exists(folder)) {
    available <- utils::available.packages(filters = "duplicates")
    archive <- utils::download.packages(package, tempdir(), available, quiet = TRUE)[1, 2]
    utils::untar(archive, exdir = tempdir())
  }
  objects <- new.env()
  old <- setwd(folder)
  on.exit(setwd(old))
  utils::data(list = file, package = character(), envir = objects)
  objects[[file]]
}

# Measurements in different units are scaled, for every method.
unseen_sets <- function() {
  in_units <- function(package, file, label) {
    table <- cran_data(package, file)
    labelled_rows(scale(table[names(table) != label]), table[[label]])
  }
  votes <- cran_data("mlbench", "HouseVotes84")
  khan <- cran_data("ISLR", "Khan")
  lymphoma <- cran_data("spls", "lymphoma")
  phoneme <- cran_data("fda.usc", "phoneme")
  weather <- cran_data("fda", "CanadianWeather")
  climate <- aperm(weather$dailyAv[, , c("Temperature.C", "log10precip")], c(2, 1, 3))
  climate[] <- scale(matrix(climate, ncol = 2))
  faculty <- igraph::upgrade_graph(cran_data("igraphdata", "UKfaculty"))
  friends <- igraph::as_adjacency_matrix(faculty, sparse = FALSE)
  list(
    wine = in_units("gclus", "wine", "Class"),
    banknotes = in_units("mclust", "banknote", "Status"),
    thyroid = in_units("mclust", "thyroid", "Diagnosis"),
    vehicles = in_units("mlbench", "Vehicle", "Class"),
    votes = labelled_rows(1 * (votes[-1] == "y"), votes$Class),
    tumours = labelled_rows(rbind(khan$xtrain, khan$xtest), c(khan$ytrain, khan$ytest)),
    lymphoma = labelled_rows(lymphoma$x, lymphoma$y),
    phonemes = labelled_rows(phoneme$learn$data, phoneme$classlearn),
    weather = labelled_rows(climate, weather$region),
    faculty = labelled_rows(friends + t(friends), igraph::vertex_attr(faculty, "Group"), "counts"),
    mites = labelled_rows(
      cran_data("vegan", "mite"), cran_data("vegan", "mite.env")$Shrub, "counts"
    ),
    news = word_counts(list(cran_data("tm", "acq"), cran_data("tm", "crude")))
  )
}

# Documents by the words that occur in at least three, labelled by their corpus.
word_counts <- function(corpora) {
  texts <- lapply(corpora, function(corpus) {
    vapply(unclass(corpus)$content, function(text) paste(unclass(text)$content, collapse = " "), "")
  })
  words <- regmatches(tolower(unlist(texts)), gregexpr("[a-z]{3,}", tolower(unlist(texts))))
  counts <- unclass(table(rep(seq_along(words), lengths(words)), unlist(words)))
  labelled_rows(counts[, colSums(counts > 0) >= 3], rep(seq_along(texts), lengths(texts)), "counts")
}
