// Glue: graphs and neighbours.
#include "coco/weights/weights.h"

#include <string>

#include "coco/weights/neighbours.h"
#include "convert.h"
#include "convert_graphs.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_similarity_graph(const Rcpp::NumericVector& coordinates, int neighbours,
                                const std::string& method, const Rcpp::List& tuning,
                                const Rcpp::List& runtime) {
  const coco::Kernel kernel{
      method == "paper" ? coco::Kernel::Kind::kMedian : coco::Kernel::Kind::kWalk,
      tuning["sharpness"], tuning["bridge_weight"], Rcpp::as<int>(tuning["most_connecting"])};
  const coco::Graph graph =
      coco::similarity_graph(as_view(coordinates), neighbours, kernel, as_runtime(runtime));
  return wrap_graph(graph);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_contract_graph(SEXP graph, SEXP labels) {
  return wrap_graph(coco::contract(as_graph(graph), as_mode_labels(labels)));
}

// A column for each of `queries`, with its `count` nearest `points`. Both have a column per point.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_nearest(const Rcpp::NumericMatrix& points,
                                const Rcpp::NumericMatrix& queries, int count,
                                const Rcpp::List& runtime) {
  const coco::Points known{points.ncol(), points.nrow(), {points.begin(), points.end()}};
  const coco::Points others{queries.ncol(), queries.nrow(), {queries.begin(), queries.end()}};
  const auto lists = coco::NeighbourSearch(known).nearest_to(others, count, as_runtime(runtime));
  Rcpp::IntegerMatrix out(count, queries.ncol());
  for (int q = 0; q < out.ncol(); ++q) {
    for (int n = 0; n < coco::length(lists[q]); ++n) out(n, q) = lists[q][n].point + 1;
  }
  return out;
}
