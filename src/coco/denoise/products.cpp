// Products along modes, of dense arrays and of listed cells.
#include "coco/denoise/products.h"

#include <cmath>

#include "coco/base/sort.h"

namespace coco {
namespace {

using ConstMap = Eigen::Map<const Matrix>;

Matrix unfold(const TensorView& x, Index mode, const Runtime& runtime) {
  const Unfolding layout(x.shape, mode);
  Matrix out(layout.slices, layout.columns());
  runtime.in_ranges(layout.columns(), 8 * layout.slices, [&](Index first, Index count) {
    for (Index c = first; c < first + count; ++c) {
      const double* column = x.cells + layout.at(0, c / layout.inner) + c % layout.inner;
      for (Index i = 0; i < layout.slices; ++i) out(i, c) = column[i * layout.inner];
    }
  });
  return out;
}

}  // namespace

Tensor project(const TensorView& x, Index mode, const Matrix& basis, const Runtime& runtime) {
  const Unfolding from(x.shape, mode);
  Shape shape = x.shape;
  shape[mode] = basis.cols();
  const Unfolding to(shape, mode);
  Tensor out(shape);
  runtime.in_ranges(from.columns(), 2 * basis.size(), [&](Index first, Index count) {
    if (from.inner == 1) {
      Eigen::Map<Matrix>(&out[to.at(0, first)], to.slices, count).noalias() =
          basis.transpose() * ConstMap(x.cells + from.at(0, first), from.slices, count);
      return;
    }
    for (Index c = first; c < first + count;) {
      const Index a = c % from.inner;
      const Index b = c / from.inner;
      const Index run = std::min(from.inner - a, first + count - c);
      Eigen::Map<Matrix>(&out[to.at(0, b)], to.inner, to.slices).middleRows(a, run).noalias() =
          ConstMap(x.cells + from.at(0, b), from.inner, from.slices).middleRows(a, run) * basis;
      c += run;
    }
  });
  return out;
}

// The mode that shrinks the array most goes first.
Matrix project_others(const TensorView& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime) {
  const auto kept = [&](int d) {
    return static_cast<double>(bases[d].cols()) / static_cast<double>(x.shape[d]);
  };
  Tensor out;
  for (const int d : order_by(x.order(), kept)) {
    if (d != skip) out = project(out.shape.empty() ? x : out.view(), d, bases[d], runtime);
  }
  return unfold(out.view(), skip, runtime);
}

// Each thread reads all cells and keeps those of its own slices, so the sums have one order.
Matrix project_others(const Entries& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime) {
  constexpr Index kBatch = 1 << 20;
  std::vector<Index> others;
  std::vector<Matrix> rows(x.order());  // Transposed, so that a slice's row is contiguous.
  Index width = 1;
  for (Index d = 0; d < x.order(); ++d) {
    if (d == skip) continue;
    others.push_back(d);
    rows[d] = bases[d].transpose();
    width *= bases[d].cols();
  }
  const Index last = others.back();
  others.pop_back();
  const Index lead = width / rows[last].rows();

  Matrix sums = Matrix::Zero(width, x.shape[skip]);
  for (Index first = 0; first < x.count; first += kBatch) {
    const Index end = std::min(first + kBatch, x.count);
    runtime.for_each(runtime.threads, (end - first) * width, [&](Index part) {
      Vector product(lead);
      for (Index cell = first; cell < end; ++cell) {
        const int slice = x.slice(cell, skip);
        if (slice / 64 % runtime.threads != part || std::isnan(x.values[cell])) continue;
        product[0] = x.values[cell];
        Index filled = 1;
        for (const Index d : others) {
          for (Index r = rows[d].rows() - 1; r >= 0; --r) {
            product.segment(r * filled, filled) =
                rows[d](r, x.slice(cell, d)) * product.head(filled);
          }
          filled *= rows[d].rows();
        }
        const auto row = rows[last].col(x.slice(cell, last));
        if (lead == 1) {
          sums.col(slice) += product[0] * row;
        } else {
          Eigen::Map<Matrix>(&sums(0, slice), lead, row.size()).noalias() +=
              product * row.transpose();
        }
      }
    });
    runtime.poll();
  }
  return sums.transpose();
}

}  // namespace coco
