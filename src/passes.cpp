// Glue: single passes over an array, dense or sparse.
#include "coco/base/transform.h"
#include "coco/denoise/products.h"
#include "convert.h"
#include "convert_graphs.h"
#include "convert_matrices.h"

namespace {

std::vector<coco::Matrix> as_matrices(const Rcpp::List& list) {
  std::vector<coco::Matrix> matrices;
  for (const Rcpp::NumericMatrix matrix : list) matrices.push_back(as_matrix(matrix));
  return matrices;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_project_dense(const Rcpp::NumericVector& x, const Rcpp::List& bases,
                                      int mode, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const coco::Tensor thin = coco::project_others(as_view(x), as_matrices(bases), mode - 1, lent);
  return wrap_matrix(coco::unfold(thin.view(), mode - 1, lent));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_project_entries(const Rcpp::List& x, const Rcpp::List& bases, int mode,
                                        const Rcpp::List& runtime) {
  return wrap_matrix(
      coco::project_others(as_entries(x), as_matrices(bases), mode - 1, as_runtime(runtime)));
}

// `centres` is NULL, or one number per block to sum the squares about.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_entry_sums(const Rcpp::List& x, const Rcpp::List& labels, SEXP centres,
                          const Rcpp::List& runtime) {
  const std::vector<coco::Labels> modes = as_labels(labels);
  coco::Shape shape(modes.size());
  std::transform(modes.begin(), modes.end(), shape.begin(), coco::cluster_count);
  const coco::BlockSums blocks =
      coco::block_sums(as_entries(x), modes, Rf_isNull(centres) == TRUE ? nullptr : REAL(centres),
                       as_runtime(runtime));
  return Rcpp::List::create(Rcpp::Named("sums") = as_array(blocks.sums, shape),
                            Rcpp::Named("counts") = as_array(blocks.counts, shape));
}

// `x` is an array, or a vector that counts as one mode. The `steps` are those of a transformation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_transform(const Rcpp::NumericVector& x, const Rcpp::List& steps, bool undo,
                                  const Rcpp::List& runtime) {
  std::vector<coco::Step> taken;
  for (const Rcpp::List step : steps) {
    coco::Step& own = taken.emplace_back();
    if (!step.containsElementNamed("divisor")) continue;
    own.mode = Rcpp::as<int>(step["mode"]) - 1;
    own.divisor = Rcpp::as<std::vector<double>>(step["divisor"]);
    if (step.containsElementNamed("centre")) {
      own.centre = Rcpp::as<std::vector<double>>(step["centre"]);
    }
    own.centre.resize(own.divisor.size());
  }
  Rcpp::NumericVector out(Rcpp::no_init(x.size()));
  SHALLOW_DUPLICATE_ATTRIB(out, x);
  coco::transform(x.hasAttribute("dim") ? as_view(x) : coco::TensorView{{x.size()}, x.begin()},
                  std::move(taken), undo, out.begin(), as_runtime(runtime));
  return out;
}
