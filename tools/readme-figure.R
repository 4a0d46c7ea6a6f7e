# Draws the README's picture. It needs ggplot2 and dslabs.
# Run from the top of the source tree, with the package installed: Rscript tools/readme-figure.R

library(cvxcoclust)

tissues <- dslabs::tissue_gene_expression
x <- t(tissues$x)
names(dimnames(x)) <- c("gene", "sample")
fit <- coco(x, center = "gene")

strong <- which(coco_clusters(fit)$gene %in% which(apply(coef(fit), 1, max) > 0.8))
heatmap <- ggplot2::autoplot(
  fit,
  at = list(gene = strong), annotation = list(sample = data.frame(tissue = tissues$y))
)
ggplot2::ggsave("man/figures/README-heatmap.png", heatmap, width = 8.5, height = 5.8, dpi = 110)
