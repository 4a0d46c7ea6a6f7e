// Glue: the convex path of one mode, and its tree.
#include "coco/choose/tree.h"

#include "coco/solve/levels.h"
#include "convert.h"
#include "convert_graphs.h"

// The `labels` of each level, and the `first` and the `last` gamma that has it.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_levels(const Rcpp::NumericMatrix& points, const std::vector<double>& sizes,
                             SEXP graph, int fewest, const Rcpp::List& tuning,
                             const Rcpp::List& runtime) {
  const Rcpp::NumericVector strides = tuning["tree_strides"];
  const coco::Pace pace{tuning["rough_tol"], tuning["tree_iterations"], strides[0], strides[1]};
  std::vector<coco::Labels> labels;
  std::vector<double> first;
  std::vector<double> last;
  for (coco::Level& level : coco::fusion_levels(as_view(points), sizes, as_graph(graph), fewest,
                                                pace, as_runtime(runtime))) {
    labels.push_back(std::move(level.labels));
    first.push_back(level.first);
    last.push_back(level.last);
  }
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(labels),
                            Rcpp::Named("first") = first, Rcpp::Named("last") = last);
}

// The merges in hclust's form, and the level of each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_build_tree(const Rcpp::NumericVector& coordinates, SEXP graph,
                          const Rcpp::List& levels, const Rcpp::List& runtime) {
  const coco::Tree tree = coco::build_tree(as_view(coordinates), as_graph(graph), as_labels(levels),
                                           as_runtime(runtime));
  const int merges = static_cast<int>(tree.size());
  const auto entry = [&](int node) { return node <= merges ? -node - 1 : node - merges; };
  Rcpp::IntegerMatrix merge(merges, 2);
  Rcpp::IntegerVector level(merges);
  for (int m = 0; m < merges; ++m) {
    merge(m, 0) = entry(std::min(tree[m].first, tree[m].second));
    merge(m, 1) = entry(std::max(tree[m].first, tree[m].second));
    level[m] = tree[m].level + 1;
  }
  return Rcpp::List::create(Rcpp::Named("merge") = merge, Rcpp::Named("level") = level);
}
