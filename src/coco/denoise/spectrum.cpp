// Gram matrices and subspace iteration.
#include "coco/denoise/spectrum.h"

#include <random>
#include <utility>

#include "coco/denoise/symmetric.h"

namespace coco {
namespace {

using ConstMap = Eigen::Map<const Matrix>;

// a' * b
Matrix cross(const Matrix& a, const Matrix& b, const Runtime& runtime) {
  Matrix out(a.cols(), b.cols());
  runtime.in_ranges(a.cols(), b.size(), [&](Index first, Index count) {
    out.middleRows(first, count).noalias() = a.middleCols(first, count).transpose() * b;
  });
  return out;
}

// The lower triangle of a * a' or a' * a, whichever is smaller.
Matrix gram(const Matrix& a, const Runtime& runtime) {
  constexpr Index kLongestRange = 256;
  const Index side = std::min(a.rows(), a.cols());
  const Index depth = std::max(a.rows(), a.cols());
  // Many parts even out cores of unequal speed, but each has a matrix of its own.
  const Index many = 2 * std::clamp<Index>(depth / (3 * side), 1, 8);
  const Index ranges = ((depth - 1) / (many * kLongestRange) + 1) * many;
  std::vector<Matrix> parts(many);
  runtime.side_by_side(many, side * side * depth / many, [&](Index part, const Runtime& lent) {
    auto lower = parts[part].setZero(side, side).triangularView<Eigen::Lower>();
    for (Index range = part; range < ranges; range += many) {
      const Index first = depth * range / ranges;
      const Index count = depth * (range + 1) / ranges - first;
      if (count == 0) continue;
      if (a.rows() == side) {
        lower += a.middleCols(first, count) * a.middleCols(first, count).transpose();
      } else {
        lower += a.middleRows(first, count).transpose() * a.middleRows(first, count);
      }
      lent.poll();
    }
  });
  for (Index part = 1; part < many; ++part) parts[0] += parts[part];
  return parts[0];
}

// Gram-Schmidt, twice over. A column that adds no direction becomes zero.
Matrix orthonormal(Matrix basis, const Runtime& runtime) {
  for (Index j = 0; j < basis.cols(); ++j) {
    const double before = basis.col(j).norm();
    for (Index i = 0; i < 2 * j; ++i) {
      basis.col(j) -= basis.col(i % j).dot(basis.col(j)) * basis.col(i % j);
    }
    const double after = basis.col(j).norm();
    basis.col(j) *= after > 1e-10 * before ? 1 / after : 0;
    runtime.poll();
  }
  return basis;
}

// Has the singular vectors of the shorter side.
Spectrum from_gram(const Matrix& gram, Index rows, Index columns, Index wanted) {
  const Eigenpairs eigen = leading_eigenpairs(gram, wanted);
  return {rows, columns, eigen.values.sum(), eigen.values.cwiseMax(0.0), eigen.vectors};
}

Spectrum decompose_exactly(const Matrix& a, Index wanted, const Runtime& runtime) {
  Spectrum out = from_gram(gram(a, runtime), a.rows(), a.cols(), wanted);
  if (a.rows() > a.cols()) out.left = orthonormal(multiply(a, out.left, runtime), runtime);
  return out;
}

}  // namespace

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

Matrix multiply(const Matrix& a, const Matrix& b, const Runtime& runtime) {
  Matrix out(a.rows(), b.cols());
  runtime.in_ranges(a.rows(), b.size(), [&](Index first, Index count) {
    out.middleRows(first, count).noalias() = a.middleRows(first, count) * b;
  });
  return out;
}

Spectrum decompose(const Matrix& a, Index wanted, const Runtime& runtime) {
  constexpr Index kSpare = 8;
  constexpr int kSweeps = 5;
  const Index side = std::min(a.rows(), a.cols());
  wanted = std::min(wanted, side);
  if (side <= std::max(kExactSide, wanted + kSpare)) return decompose_exactly(a, wanted, runtime);

  std::mt19937 generator;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the result must be repeatable.
  Matrix right(a.cols(), wanted + kSpare);
  for (Index i = 0; i < right.size(); ++i) right(i) = static_cast<double>(generator() % 201) - 100;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    const Matrix left = orthonormal(multiply(a, right, runtime), runtime);
    right = orthonormal(cross(a, left, runtime), runtime);
  }
  Spectrum out = decompose_exactly(multiply(a, right, runtime), wanted, runtime);
  out.columns = a.cols();
  out.total = a.squaredNorm();
  return out;
}

// Threads cannot share one eigenproblem, so those that need no more than their Gram matrix wait
// for each other, and take a thread each.
std::vector<Spectrum> decompose_modes(const TensorView& x, const Shape& wanted,
                                      const Runtime& runtime) {
  std::vector<Spectrum> spectra(x.order());
  std::vector<std::pair<Index, Matrix>> waiting;
  Index work = 0;
  for (Index d = 0; d < x.order(); ++d) {
    const Matrix a = unfold(x, d, runtime);
    if (a.rows() > std::min(a.cols(), kExactSide)) {
      spectra[d] = decompose(a, wanted[d], runtime);
    } else {
      waiting.emplace_back(d, gram(a, runtime));
      work += a.rows() * a.rows() * a.rows();
    }
  }
  runtime.for_each(length(waiting), work, [&](Index w) {
    const auto& [d, products] = waiting[w];
    const Index rows = x.shape[d];
    spectra[d] = from_gram(products, rows, x.size() / rows, std::min(wanted[d], rows));
  });
  return spectra;
}

Matrix scores(const Matrix& a, const Matrix& left, const Runtime& runtime) {
  return multiply(a, orthonormal(cross(a, left, runtime), runtime), runtime);
}

}  // namespace coco
