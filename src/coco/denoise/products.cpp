// Products along modes, of dense arrays and of listed cells.
#include "coco/denoise/products.h"

#include <cmath>

#include "coco/base/simd.h"
#include "coco/base/sort.h"

namespace coco {
namespace {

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
  Tensor out(shape);
  if (from.inner == 1) {
    add_products(Matrix(basis.transpose()), {x.cells, from.slices, from.outer}, 1, out.cells.data(),
                 runtime);
  } else {
    add_products({x.cells, from.inner, from.slices}, basis, from.outer, out.cells.data(), runtime);
  }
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
  const auto owned = static_cast<int>((x.shape[skip] + runtime.threads - 1) / runtime.threads);
  for (Index first = 0; first < x.count; first += kBatch) {
    const Index end = std::min(first + kBatch, x.count);
    runtime.for_each(runtime.threads, (end - first) * width, [&](Index part) {
      vectorised<double>(runtime.vector_bytes, [&](auto lanes) COCO_INLINE {
        std::vector<double> product(lead);
        for (Index cell = first; cell < end; ++cell) {
          const int slice = x.slice(cell, skip);
          if (slice < part * owned || slice >= (part + 1) * owned) continue;
          if (std::isnan(x.values[cell])) continue;
          product[0] = x.values[cell];
          Index filled = 1;
          for (const Index d : others) {
            for (Index r = rows[d].rows() - 1; r >= 0; --r) {
              const double factor = rows[d](r, x.slice(cell, d));
              for (Index i = 0; i < filled; ++i) product[r * filled + i] = factor * product[i];
            }
            filled *= rows[d].rows();
          }
          const double* row = &rows[last](0, x.slice(cell, last));
          if (lead == 1) {
            add_multiple<lanes>(product[0], row, width, &sums(0, slice));
            continue;
          }
          for (Index r = 0; r < rows[last].rows(); ++r) {
            add_multiple<lanes>(row[r], product.data(), lead, &sums(r * lead, slice));
          }
        }
      });
    });
    runtime.poll();
  }
  return sums.transpose();
}

}  // namespace coco
