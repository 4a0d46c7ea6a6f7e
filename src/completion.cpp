// Glue: the CP model that fills missing cells.
#include "coco/complete/completion.h"

#include "convert.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cp_fit(const Rcpp::NumericVector& x, const Rcpp::IntegerVector& ranks,
                      const Rcpp::List& runtime) {
  const coco::CpModel model =
      coco::fit_cp(as_view(x), {ranks.begin(), ranks.end()}, as_runtime(runtime));
  const auto rank = static_cast<int>(model.factors[0].width());
  Rcpp::List factors(coco::length(model.factors));
  for (coco::Index d = 0; d < factors.size(); ++d) {
    const coco::SliceTable& table = model.factors[d];
    Rcpp::NumericMatrix factor(static_cast<int>(table.slices()), rank);
    for (int i = 0; i < factor.nrow(); ++i) {
      for (int r = 0; r < rank; ++r) factor(i, r) = table[i][r];
    }
    factors[d] = factor;
  }
  return Rcpp::List::create(Rcpp::Named("rank") = rank, Rcpp::Named("factors") = factors,
                            Rcpp::Named("centre") = model.centre,
                            Rcpp::Named("scale") = model.scale);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_cp_predict(const Rcpp::NumericVector& x, const Rcpp::List& factors,
                                   double centre, double scale, const Rcpp::List& runtime) {
  coco::CpModel model{{}, centre, scale};
  for (const Rcpp::NumericMatrix factor : factors) {
    coco::SliceTable& table = model.factors.emplace_back(factor.nrow(), factor.ncol());
    for (int i = 0; i < factor.nrow(); ++i) {
      for (int r = 0; r < factor.ncol(); ++r) table[i][r] = factor(i, r);
    }
  }
  return coco::predict_missing(as_view(x), model, as_runtime(runtime));
}
