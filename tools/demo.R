# Installs the package and what it needs, then co-clusters the data that it ships.
source("tools/setup.R")
install_package(vignettes = TRUE)

library(cvxcoclust)
print(summary(coco(nyc_departures)))
