// Glue: the CP model that fills missing cells.
#include "coco/complete/completion.h"

#include "convert.h"

namespace {

coco::Factors as_factors(const Rcpp::List& factors) {
  coco::Factors tables;
  for (const Rcpp::NumericMatrix factor : factors) {
    coco::SliceTable& table = tables.emplace_back(factor.nrow(), factor.ncol());
    for (int i = 0; i < factor.nrow(); ++i) {
      for (int r = 0; r < factor.ncol(); ++r) table[i][r] = factor(i, r);
    }
  }
  return tables;
}

}  // namespace

// `x` is an array, or a list of its observed cells.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cp_fit(SEXP x, const Rcpp::IntegerVector& ranks, const Rcpp::List& runtime) {
  const auto fit = [&](const auto& cells) {
    return coco::fit_cp(cells, {ranks.begin(), ranks.end()}, as_runtime(runtime));
  };
  const coco::CpModel model = TYPEOF(x) == VECSXP ? fit(as_entries(x)) : fit(as_view(x));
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
  return coco::predict_missing(as_view(x), {as_factors(factors), centre, scale},
                               as_runtime(runtime));
}

// The sum of the outer products of the columns of `factors`, at the cells that `x` lists.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_cp_at(const Rcpp::List& x, const Rcpp::List& factors,
                              const Rcpp::List& runtime) {
  return coco::CellList(as_entries(x)).evaluate(as_factors(factors), as_runtime(runtime));
}
