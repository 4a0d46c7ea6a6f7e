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

// `x` is an array, or a list of its observed cells, which may have the attribute `weights`.
coco::CpData as_data(SEXP x, const coco::Runtime& runtime) {
  if (TYPEOF(x) != VECSXP) return coco::observed_cells(as_view(x), runtime);
  coco::CpData data = coco::observed_cells(as_entries(x), runtime);
  SEXP weights = Rf_getAttrib(x, Rf_install("weights"));
  if (Rf_isNull(weights) == FALSE) data.weights = Rcpp::as<std::vector<double>>(weights);
  return data;
}

Rcpp::List wrap_model(const coco::CpModel& model) {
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

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cp_fit(SEXP x, const Rcpp::IntegerVector& ranks, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  return wrap_model(coco::fit_cp(as_data(x, lent), {ranks.begin(), ranks.end()}, lent));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cp_sketch(SEXP x, int rank, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  return wrap_model(coco::sketch_cp(as_data(x, lent), rank, lent));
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
