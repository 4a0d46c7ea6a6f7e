// Labels, graphs and trees between R, which counts from 1, and the core, which counts from 0.
#pragma once

#include <Rcpp/Lightest>
#include <vector>

#include "coco/base/partition.h"
#include "coco/choose/tree.h"

inline coco::Labels as_mode_labels(SEXP from_one) {
  auto labels = Rcpp::as<coco::Labels>(from_one);
  for (int& label : labels) --label;
  return labels;
}

inline std::vector<coco::Labels> as_labels(const Rcpp::List& list) {
  std::vector<coco::Labels> modes(list.size());
  std::transform(list.begin(), list.end(), modes.begin(), as_mode_labels);
  return modes;
}

inline Rcpp::IntegerVector wrap_labels(coco::Labels labels) {
  for (int& label : labels) ++label;
  return {labels.begin(), labels.end()};
}

inline Rcpp::List wrap_labels(const std::vector<coco::Labels>& modes) {
  Rcpp::List list(modes.size());
  for (R_xlen_t d = 0; d < list.size(); ++d) list[d] = wrap_labels(modes[d]);
  return list;
}

// From NULL, or a list of `i`, `j` and `weight`.
inline coco::Graph as_graph(SEXP edges) {
  coco::Graph graph;
  if (Rf_isNull(edges) == TRUE) return graph;
  const Rcpp::List columns(edges);
  const Rcpp::IntegerVector i = columns["i"];
  const Rcpp::IntegerVector j = columns["j"];
  const Rcpp::NumericVector weight = columns["weight"];
  for (R_xlen_t e = 0; e < i.size(); ++e) graph.push_back({i[e] - 1, j[e] - 1, weight[e]});
  return graph;
}

inline Rcpp::List wrap_graph(const coco::Graph& graph) {
  Rcpp::IntegerVector i(graph.size());
  Rcpp::IntegerVector j(graph.size());
  Rcpp::NumericVector weight(graph.size());
  for (R_xlen_t e = 0; e < i.size(); ++e) {
    i[e] = graph[e].i + 1;
    j[e] = graph[e].j + 1;
    weight[e] = graph[e].weight;
  }
  return Rcpp::List::create(Rcpp::Named("i") = i, Rcpp::Named("j") = j,
                            Rcpp::Named("weight") = weight);
}

inline std::vector<coco::Graph> as_graphs(const Rcpp::List& list) {
  std::vector<coco::Graph> graphs(list.size());
  std::transform(list.begin(), list.end(), graphs.begin(), as_graph);
  return graphs;
}

// From NULL, or the `merge` matrix of an hclust object.
inline coco::Tree as_tree(SEXP merge) {
  coco::Tree tree;
  if (Rf_isNull(merge) == TRUE) return tree;
  const Rcpp::IntegerMatrix pairs(merge);
  const auto node = [&](int entry) { return entry < 0 ? -entry - 1 : pairs.nrow() + entry; };
  for (int m = 0; m < pairs.nrow(); ++m) tree.push_back({node(pairs(m, 0)), node(pairs(m, 1)), m});
  return tree;
}
