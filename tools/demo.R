# Installs the package and what it needs, then co-clusters the flight delays that it ships, and
# R's own iris flowers.
source("tools/setup.R")
install_package(vignettes = TRUE)

library(cvxcoclust)
print(summary(coco(nyc_departures)))
cat("\n")
print(coco(iris[1:4], modes = 1))
