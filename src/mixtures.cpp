// Glue: the mixtures that judge a mode's blocks.
#include "coco/choose/multinomial.h"
#include "coco/choose/spread.h"
#include "convert.h"
#include "convert_graphs.h"
#include "convert_matrices.h"

// The renumbered `labels`, each point's `likeliest` cluster, whether the model has a `spread`, and
// its `bic`, in which a cluster or an axis has the same `cost`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spread_model(const Rcpp::NumericMatrix& points, SEXP labels, double cost) {
  const coco::Labels own = coco::canonical(as_mode_labels(labels));
  const coco::SpreadModel model = coco::spread_model(as_matrix(points), own, cost);
  const auto parts = static_cast<double>(coco::cluster_count(own) + model.axes);
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(own),
                            Rcpp::Named("likeliest") = wrap_labels(model.likeliest),
                            Rcpp::Named("spread") = model.axes > 0,
                            Rcpp::Named("bic") = model.deviance + cost * parts);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_best_multinomials(const Rcpp::NumericMatrix& counts, const Rcpp::List& starts,
                                 const Rcpp::List& runtime) {
  const coco::Multinomials model =
      coco::best_multinomials(as_matrix(counts), as_labels(starts), as_runtime(runtime));
  const double* sizes = model.sizes.data();
  return Rcpp::List::create(
      Rcpp::Named("shares") = wrap_matrix(model.shares),
      Rcpp::Named("sizes") = Rcpp::NumericVector(sizes, sizes + model.sizes.size()),
      Rcpp::Named("bic") = model.bic);
}
