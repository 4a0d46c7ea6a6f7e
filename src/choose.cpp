// Glue: the candidate partitions of one mode, their scores, and the tests against noise.
#include "coco/choose/cut.h"
#include "coco/choose/profiles.h"
#include "coco/choose/ranks.h"
#include "convert.h"
#include "convert_graphs.h"

namespace {

struct Cutter {
  coco::Separation separation;
  std::vector<coco::Tree> trees;  // Ward's comes last.
};
using CutterHandle = Rcpp::XPtr<Cutter>;

Rcpp::List describe(const coco::Scored& scored) {
  return Rcpp::List::create(
      Rcpp::Named("labels") = wrap_labels(scored.labels), Rcpp::Named("score") = scored.score,
      Rcpp::Named("explained") = scored.explained, Rcpp::Named("leak") = scored.leak);
}

}  // namespace

// `merge` is the mode's convex tree, or NULL. Average linkage goes by distance among points of
// `unit` length. Others may lie far out, which that would take for clusters, so it goes by weight.
// [[Rcpp::export(rng = false)]]
SEXP cpp_cutter_open(const Rcpp::NumericVector& points, SEXP edges, SEXP merge, bool unit,
                     const Rcpp::List& runtime) {
  const coco::TensorView view = as_view(points);
  const coco::Graph graph = as_graph(edges);
  std::vector<coco::Tree> trees;
  if (Rf_isNull(merge) == FALSE) trees.push_back(as_tree(merge));
  const coco::Index given = coco::length(trees);
  trees.resize(given + 2);
  const std::vector<coco::Labels> one_cluster{coco::Labels(view.shape[0])};
  as_runtime(runtime).side_by_side(
      2, 100 * coco::length(graph), [&](coco::Index job, const coco::Runtime& lent) {
        const auto linkage = job == 0 ? coco::Linkage::kMeanSquare : coco::Linkage::kWard;
        trees[given + job] = job == 0 && !unit
                                 ? coco::average_linkage(graph, view.shape[0], lent)
                                 : coco::build_tree(view, graph, one_cluster, lent, linkage);
      });
  return CutterHandle(new Cutter{{view, graph}, std::move(trees)});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_best_cuts(SEXP cutter, const std::vector<int>& counts, const Rcpp::List& runtime) {
  const CutterHandle handle(cutter);
  Rcpp::List cuts;
  for (const coco::Scored& cut :
       coco::best_cuts(handle->separation, handle->trees, counts, as_runtime(runtime))) {
    cuts.push_back(describe(cut));
  }
  return cuts;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_ward_cut(SEXP cutter, int count) {
  return wrap_labels(coco::cut_tree(CutterHandle(cutter)->trees.back(), count));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_separation(SEXP cutter, SEXP labels, bool improve) {
  const coco::Separation& separation = CutterHandle(cutter)->separation;
  const coco::Labels start = as_mode_labels(labels);
  return describe(improve ? separation.improve(start) : separation.score(start));
}

// Both are results of the functions above.
// [[Rcpp::export(rng = false)]]
bool cpp_beats(const Rcpp::List& level, const Rcpp::List& other, double margin) {
  const auto scored = [](const Rcpp::List& from) {
    return coco::Scored{{}, from["explained"], from["score"], from["leak"]};
  };
  return scored(level).beats(scored(other), margin);
}

// [[Rcpp::export(rng = false)]]
double cpp_rank_spectrum(const Rcpp::NumericVector& x, int mode, SEXP labels,
                         const Rcpp::NumericVector& basis, const Rcpp::List& runtime) {
  return coco::rank_spectrum(as_view(x), mode - 1, as_mode_labels(labels), as_view(basis),
                             as_runtime(runtime));
}

// [[Rcpp::export(rng = false)]]
double cpp_rank_evidence(const Rcpp::NumericVector& x, int mode, const Rcpp::List& labels,
                         const Rcpp::List& runtime) {
  return coco::rank_evidence(as_view(x), mode - 1, coco::Partition(as_labels(labels)),
                             as_runtime(runtime));
}

// The `residuals`, their sums of `squares` per column, and whether each row `varies`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_profile_residuals(const Rcpp::NumericMatrix& counts, const Rcpp::List& runtime) {
  Rcpp::NumericMatrix out(Rcpp::no_init(counts.nrow(), counts.ncol()));
  const coco::ProfileSquares squares = coco::profile_residuals(
      Eigen::MatrixXd::Map(counts.begin(), out.nrow(), out.ncol()),
      Eigen::MatrixXd::Map(out.begin(), out.nrow(), out.ncol()), as_runtime(runtime));
  Rcpp::LogicalVector varies(out.nrow());
  for (int i = 0; i < out.nrow(); ++i) varies[i] = static_cast<int>(squares.rows[i] > 0);
  const Rcpp::NumericVector columns(squares.columns.data(), squares.columns.data() + out.ncol());
  return Rcpp::List::create(Rcpp::Named("residuals") = out, Rcpp::Named("squares") = columns,
                            Rcpp::Named("varies") = varies);
}
