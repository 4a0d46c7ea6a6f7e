// Glue: sums, moments and the search over blocks.
#include <climits>

#include "coco/base/moments.h"
#include "coco/choose/refine.h"
#include "coco/solve/problem.h"
#include "convert.h"
#include "convert_graphs.h"
#include "convert_matrices.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_block_sums(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                          const Rcpp::List& runtime) {
  const coco::Partition partition(as_labels(labels));
  const coco::BlockSums blocks = coco::block_sums(as_view(x), partition, as_runtime(runtime));
  return wrap_blocks(blocks, partition.coarse());
}

// The same of the squared differences from `centres`, one per block, in multiples of `unit`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_block_squares(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                             const Rcpp::NumericVector& centres, double unit,
                             const Rcpp::List& runtime) {
  const coco::Partition partition(as_labels(labels));
  const coco::BlockSums blocks =
      coco::block_squares(as_view(x), partition, centres.begin(), unit, as_runtime(runtime));
  return wrap_blocks(blocks, partition.coarse());
}

// Per block, the value of least Huber loss: the minimiser of the dual function at no flow.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_huber_locations(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                                        double threshold, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const coco::Partition partition(as_labels(labels));
  const std::vector<coco::Graph> no_edges(partition.labels().size());
  const coco::Loss loss =
      coco::Problem::whole(as_view(x), no_edges, threshold, lent).contract(partition, lent).loss;
  coco::Cells locations;
  loss.dual(coco::Cells(loss.size(), 0.0), lent, &locations);
  return as_array(locations, partition.coarse());
}

// `sums` and `counts` have a column per slice, or `counts` one for all. `squares` is the sum over
// all `observed` cells. Returns the improved `labels` and their `score`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_improve_mode(const Rcpp::NumericMatrix& sums, const Rcpp::NumericMatrix& counts,
                            double squares, double observed, SEXP labels, bool is_free,
                            const Rcpp::List& runtime) {
  const coco::Slices slices{as_matrix(sums), as_matrix(counts), squares, observed};
  const coco::Clustering best =
      coco::improve_mode(slices, {slices, as_mode_labels(labels)}, is_free, as_runtime(runtime));
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(best.labels),
                            Rcpp::Named("score") = best.score);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_moments(const Rcpp::NumericVector& x, const Rcpp::List& runtime) {
  const coco::Moments moments = coco::moments(as_view(x), as_runtime(runtime));
  // An integer where that fits, as from length().
  const Rcpp::RObject observed = moments.observed <= INT_MAX
                                     ? Rcpp::wrap(static_cast<int>(moments.observed))
                                     : Rcpp::wrap(static_cast<double>(moments.observed));
  return Rcpp::List::create(Rcpp::Named("observed") = observed, Rcpp::Named("mean") = moments.mean,
                            Rcpp::Named("deviation") = moments.deviation);
}

// The least and the greatest observed value, or Inf and -Inf if there is none.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_range(const Rcpp::NumericVector& x) {
  const coco::Extent all = coco::extent({{x.size()}, x.begin()}, coco::Runtime{});
  return Rcpp::NumericVector::create(all.lowest, all.highest);
}

// Per slice, the mean and the standard deviation of its observed cells; zero if it has too few.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_slice_moments(const Rcpp::NumericVector& x, int mode) {
  const coco::Unfolding layout(as_view(x).shape, mode - 1);
  Rcpp::NumericVector centre(layout.slices);
  Rcpp::NumericVector spread(layout.slices);
  std::vector<double> cells;
  for (coco::Index i = 0; i < layout.slices; ++i) {
    cells.clear();
    for (coco::Index b = 0; b < layout.outer; ++b) {
      const double* run = x.begin() + layout.at(i, b);
      std::copy_if(run, run + layout.inner, std::back_inserter(cells),
                   [](double value) { return !std::isnan(value); });
    }
    if (cells.empty()) continue;
    const coco::Moments moments = coco::moments({{coco::length(cells)}, cells.data()}, {});
    const auto count = static_cast<double>(cells.size());
    centre[i] = moments.mean;
    spread[i] = moments.deviation * std::sqrt(count / std::max(count - 1, 1.0));
  }
  return Rcpp::List::create(Rcpp::Named("centre") = centre, Rcpp::Named("spread") = spread);
}

// Does exchanging two modes of one length leave `x` as it is, to five digits?
// [[Rcpp::export(rng = false)]]
bool cpp_is_symmetric(const Rcpp::NumericVector& x, int first, int second) {
  const coco::TensorView view = as_view(x);
  const coco::Unfolding a(view.shape, std::min(first, second) - 1);
  const coco::Unfolding b(view.shape, std::max(first, second) - 1);
  const coco::Index between = b.inner / (a.inner * a.slices);
  const auto same = [](double own, double twin) {
    return std::isnan(own) == std::isnan(twin) && !(std::abs(own - twin) > 1e-5 * std::abs(own));
  };
  for (coco::Index rest = 0; rest < between * b.outer; ++rest) {
    const double* origin = view.cells + a.at(0, rest % between) + b.at(0, rest / between);
    for (coco::Index j = 1; j < a.slices; ++j) {
      for (coco::Index i = 0; i < j; ++i) {
        const double* own = origin + i * a.inner + j * b.inner;
        if (!std::equal(own, own + a.inner, origin + j * a.inner + i * b.inner, same)) return false;
      }
    }
  }
  return true;
}
