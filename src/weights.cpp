// Glue: coordinates and their graphs.
#include "coco/weights/weights.h"

#include <map>
#include <string>

#include "coco/denoise/tucker.h"
#include "convert.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_coordinates(const Rcpp::NumericVector& x, const std::string& rule,
                           const Rcpp::IntegerVector& ranks, const Rcpp::List& runtime) {
  const std::map<std::string, coco::RankRule> rules{{"given", coco::RankRule::kGiven},
                                                    {"auto", coco::RankRule::kAutomatic},
                                                    {"score", coco::RankRule::kScore},
                                                    {"none", coco::RankRule::kNone}};
  Rcpp::List out;
  for (const coco::Tensor& mode : coco::slice_coordinates(
           as_view(x), rules.at(rule), {ranks.begin(), ranks.end()}, as_runtime(runtime))) {
    out.push_back(as_array(mode.cells, mode.shape));
  }
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_similarity_graph(const Rcpp::NumericVector& coordinates, int neighbours,
                                const std::string& kernel, const Rcpp::List& runtime) {
  const std::map<std::string, coco::Kernel> kernels{{"adaptive", coco::Kernel::kLocal},
                                                    {"paper", coco::Kernel::kMedian},
                                                    {"walk", coco::Kernel::kWalk}};
  const coco::Graph graph = coco::similarity_graph(as_view(coordinates), neighbours,
                                                   kernels.at(kernel), as_runtime(runtime));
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

// [[Rcpp::export(rng = false)]]
double cpp_count_distinct(const Rcpp::NumericVector& coordinates) {
  return static_cast<double>(coco::count_distinct(as_view(coordinates)));
}
