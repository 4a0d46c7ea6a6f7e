# Draws the README's picture. It needs ggplot2 and dslabs.
# Run from the top of the source tree, with the package installed: Rscript tools/readme-figure.R

library(cvxcoclust)

expression <- dslabs::tissue_gene_expression
x <- t(scale(expression$x, scale = FALSE))
names(dimnames(x)) <- c("gene", "sample")

known <- list(sample = data.frame(tissue = expression$y))
heatmap <- ggplot2::autoplot(coco(x), annotation = known)
ggplot2::ggsave("man/figures/README-heatmap.png", heatmap, width = 8.5, height = 5.8, dpi = 110)
