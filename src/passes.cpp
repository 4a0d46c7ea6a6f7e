// Glue: single passes over an array, dense or sparse.
#include "coco/base/moments.h"
#include "coco/base/slices.h"
#include "coco/base/transform.h"
#include "coco/denoise/axes.h"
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

Rcpp::NumericVector blank_like(const Rcpp::NumericVector& x) {
  Rcpp::NumericVector out(Rcpp::no_init(x.size()));
  SHALLOW_DUPLICATE_ATTRIB(out, x);
  return out;
}

coco::Step as_step(const Rcpp::List& step) {
  coco::Step own;
  if (!step.containsElementNamed("divisor")) return own;
  own.mode = Rcpp::as<int>(step["mode"]) - 1;
  own.divisor = Rcpp::as<std::vector<double>>(step["divisor"]);
  if (step.containsElementNamed("centre"))
    own.centre = Rcpp::as<std::vector<double>>(step["centre"]);
  own.centre.resize(own.divisor.size());
  return own;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_project_dense(const Rcpp::NumericVector& x, const Rcpp::List& bases,
                                      int mode, const Rcpp::List& runtime) {
  return wrap_matrix(
      coco::project_others(as_view(x), as_matrices(bases), mode - 1, as_runtime(runtime)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_project_along(const Rcpp::NumericVector& x,
                                      const Rcpp::NumericMatrix& basis, int mode,
                                      const Rcpp::List& runtime) {
  const coco::Tensor out =
      coco::project(as_view(x), mode - 1, as_matrix(basis), as_runtime(runtime));
  return as_array(out.cells, out.shape);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_principal_axes(const Rcpp::NumericMatrix& x, const Rcpp::NumericMatrix& start,
                              const Rcpp::List& runtime) {
  const coco::Axes axes =
      coco::principal_axes({x.begin(), x.nrow(), x.ncol()}, as_matrix(start), as_runtime(runtime));
  return Rcpp::List::create(Rcpp::Named("left") = wrap_matrix(axes.left),
                            Rcpp::Named("squares") = Rcpp::NumericVector(
                                axes.squares.data(), axes.squares.data() + axes.squares.size()));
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
  return wrap_blocks(blocks, shape);
}

// The `index`, `values` and `weights` of the cells whose slices all have new `places`, where 0 is
// none. The `weights` may be empty.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_take_entries(const Rcpp::List& x, const Rcpp::List& places,
                            const Rcpp::NumericVector& weights) {
  const coco::Entries entries = as_entries(x);
  const auto place = Rcpp::as<std::vector<std::vector<int>>>(places);
  const std::vector<coco::Index> cells = coco::cells_within(entries, place);
  Rcpp::IntegerMatrix index(Rcpp::no_init(static_cast<int>(cells.size()), places.size()));
  int* out = index.begin();
  for (coco::Index d = 0; d < entries.order(); ++d) {
    for (const coco::Index cell : cells) *out++ = place[d][entries.slice(cell, d)];
  }
  const auto take = [&](const double* from) {
    Rcpp::NumericVector kept(Rcpp::no_init(coco::length(cells)));
    std::transform(cells.begin(), cells.end(), kept.begin(), [=](auto cell) { return from[cell]; });
    return kept;
  };
  return Rcpp::List::create(
      Rcpp::Named("index") = index, Rcpp::Named("values") = take(entries.values),
      Rcpp::Named("weights") = weights.size() > 0 ? take(weights.begin()) : weights);
}

// `x` is an array, or a vector that counts as one mode. The `steps` are those of a transformation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_transform(const Rcpp::NumericVector& x, const Rcpp::List& steps, bool undo,
                                  const Rcpp::List& runtime) {
  std::vector<coco::Step> taken;
  for (const Rcpp::List step : steps) taken.push_back(as_step(step));
  Rcpp::NumericVector out = blank_like(x);
  coco::transform(x.hasAttribute("dim") ? as_view(x) : coco::TensorView{{x.size()}, x.begin()},
                  std::move(taken), undo, out.begin(), as_runtime(runtime));
  return out;
}

// The values of listed cells after a `step` that goes slice by slice.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_step_entries(const Rcpp::List& x, const Rcpp::List& step, bool undo,
                                     const Rcpp::List& runtime) {
  const coco::Entries entries = as_entries(x);
  Rcpp::NumericVector out(Rcpp::no_init(entries.count));
  coco::transform(entries, as_step(step), undo, out.begin(), as_runtime(runtime));
  return out;
}

// Halves on the way, so that no difference overflows.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_standardise(const Rcpp::NumericVector& x, double centre, double scale,
                                    const Rcpp::List& runtime) {
  Rcpp::NumericVector out = blank_like(x);
  as_runtime(runtime).for_cells(x.size(), [=, from = x.begin(), to = out.begin()](coco::Index i) {
    to[i] = (from[i] / 2 - centre / 2) / (scale / 2);
  });
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_clamp(const Rcpp::NumericVector& x, double low, double high,
                              const Rcpp::List& runtime) {
  Rcpp::NumericVector out = blank_like(x);
  as_runtime(runtime).for_cells(x.size(), [=, from = x.begin(), to = out.begin()](coco::Index i) {
    to[i] = std::clamp(from[i], low, high);
  });
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_take_slices(const Rcpp::NumericVector& x, const Rcpp::List& index,
                                    const Rcpp::List& runtime) {
  const coco::TensorView view = as_view(x);
  if (index.size() != view.order()) Rcpp::stop("The index must have one entry per mode.");
  auto positions = Rcpp::as<std::vector<std::vector<int>>>(index);
  coco::Shape shape;
  for (coco::Index d = 0; d < view.order(); ++d) {
    for (int& position : positions[d]) {
      if (position < 1 || position > view.shape[d]) Rcpp::stop("A slice is out of bounds.");
      --position;
    }
    shape.push_back(coco::length(positions[d]));
  }
  Rcpp::NumericVector out(Rcpp::no_init(coco::cell_count(shape)));
  coco::take_slices(view, positions, out.begin(), as_runtime(runtime));
  out.attr("dim") = Rcpp::IntegerVector(shape.begin(), shape.end());
  return out;
}
