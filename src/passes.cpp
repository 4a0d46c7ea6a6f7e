// Glue: passes over an array that is sparse, or that comes in chunks.
#include "coco/denoise/products.h"
#include "convert.h"
#include "convert_graphs.h"

namespace {

std::vector<coco::Matrix> as_matrices(const Rcpp::List& list) {
  std::vector<coco::Matrix> matrices;
  for (const Rcpp::NumericMatrix matrix : list) {
    matrices.emplace_back(
        Eigen::Map<const coco::Matrix>(matrix.begin(), matrix.nrow(), matrix.ncol()));
  }
  return matrices;
}

Rcpp::NumericMatrix wrap_matrix(const coco::Matrix& matrix) {
  return {static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.data()};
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
