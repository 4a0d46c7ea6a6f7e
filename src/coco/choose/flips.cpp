// Prepares the residuals, and finds their leading singular value by Lanczos's method.
#include "coco/choose/flips.h"

#include <Eigen/Eigenvalues>
#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <utility>

#include "coco/base/partition.h"
#include "coco/base/simd.h"

namespace coco {
namespace {

using Generator = std::mt19937_64;

// The cells with random signs. They take one bit of the generator each, row after row.
Eigen::MatrixXf flip_signs(const Eigen::MatrixXf& cells, Generator& generator) {
  std::vector<std::uint64_t> bits((cells.size() + 63) / 64);
  std::generate(bits.begin(), bits.end(), std::ref(generator));
  constexpr std::array<float, 2> kSigns{1, -1};
  Eigen::MatrixXf flipped(cells.rows(), cells.cols());
  const float* from = cells.data();
  float* to = flipped.data();
  const std::size_t size = cells.size();
  const std::size_t columns = cells.cols();
  for (std::size_t c = 0; c < columns; ++c) {
    for (std::size_t bit = c; bit < size; bit += columns) {
      *to++ = *from++ * kSigns[bits[bit / 64] >> bit % 64 & 1U];
    }
  }
  return flipped;
}

// Gram and Schmidt's basis, without the columns that add less than `least`.
Eigen::MatrixXd orthonormal(Eigen::MatrixXd columns, double least) {
  Index kept = 0;
  for (Index c = 0; c < columns.cols(); ++c) {
    Eigen::VectorXd next = columns.col(c);
    for (Index k = 0; k < kept; ++k) next -= next.dot(columns.col(k)) * columns.col(k);
    if (next.norm() > least) columns.col(kept++) = next.normalized();
  }
  return columns.leftCols(kept);
}

// cells * cells' * vector, in one pass over the cells.
Eigen::VectorXf gram_times(const Eigen::MatrixXf& cells, const Eigen::VectorXf& vector,
                           int vector_bytes) {
  const Index rows = cells.rows();
  Eigen::VectorXf product = Eigen::VectorXf::Zero(rows);
  vectorised<float>(vector_bytes, [&](auto lanes) COCO_INLINE {
    using P = Packet<float, lanes>;
    const Index packed = rows - rows % (4 * lanes);
    const float* in = vector.data();
    float* out = product.data();
    for (Index c = 0; c < cells.cols(); ++c) {
      const float* column = cells.data() + c * rows;
      // Four sums, since each addition must wait for the one before.
      typename P::Value sums[4] = {};
      for (Index i = 0; i < packed; i += 4 * lanes) {
#pragma GCC unroll 4
        for (Index s = 0; s < 4; ++s)
          sums[s] += *P::at(column + i + s * lanes) * *P::at(in + i + s * lanes);
      }
      Index i = packed;
      for (; i + lanes <= rows; i += lanes) sums[0] += *P::at(column + i) * *P::at(in + i);
      const float dot = std::inner_product(column + i, column + rows, in + i,
                                           P::sum((sums[0] + sums[1]) + (sums[2] + sums[3])));
      add_multiple<lanes>(dot, column, rows, out);
    }
  });
  return product;
}

double leading_square(const Eigen::MatrixXf& cells, Generator& generator, int vector_bytes) {
  const Index steps = std::min({Index{16}, cells.rows(), cells.cols()});
  Eigen::VectorXf now =
      flip_signs(Eigen::VectorXf::LinSpaced(cells.rows(), 1, 2).normalized(), generator);
  Eigen::VectorXf before = Eigen::VectorXf::Zero(now.size());
  Eigen::VectorXd diagonal = Eigen::VectorXd::Zero(steps + 1);
  Eigen::VectorXd beside = diagonal;
  float norm = 0;
  for (Index step = 0; step <= steps; ++step) {
    Eigen::VectorXf next = gram_times(cells, now, vector_bytes) - norm * before;
    diagonal[step] = next.dot(now);
    next -= next.dot(now) * now;
    beside[step] = norm = next.norm();
    if (!(norm > 1e-5 * diagonal.maxCoeff())) break;
    before = std::exchange(now, next / norm);
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen;
  eigen.computeFromTridiagonal(diagonal, beside.head(steps), Eigen::EigenvaluesOnly);
  return eigen.eigenvalues().maxCoeff();
}

// For each row, within each cluster of the columns, the sum of `a` times `b`.
template <class Cells>
Cells cluster_products(const Cells& a, const Cells& b, const Labels& labels) {
  Cells sums = Cells::Zero(a.rows(), cluster_count(labels));
  for (Index i = 0; i < a.cols(); ++i) sums.col(labels[i]) += a.col(i).cwiseProduct(b.col(i));
  return sums;
}

// Takes from each row, within each cluster, its multiple of the same row of `slopes`. Those have
// the sums of `squares`.
template <class Cells>
void remove_levels(Cells& cells, const Cells& slopes, const Cells& squares, const Labels& labels) {
  const Cells levels = cluster_products(cells, slopes, labels).cwiseQuotient(squares);
  for (Index i = 0; i < cells.cols(); ++i) {
    cells.col(i) -= slopes.col(i).cwiseProduct(levels.col(labels[i]));
  }
}

template <class Cells>
Cells level_squares(const Cells& slopes, const Labels& labels) {
  using Limits = std::numeric_limits<typename Cells::Scalar>;
  return cluster_products(slopes, slopes, labels).cwiseMax(Limits::min());
}

template <class Cells>
Cells row_norms(const Cells& cells) {
  return cluster_products(cells, cells, Labels(cells.cols())).cwiseSqrt();
}

}  // namespace

SignFlips::SignFlips(const NoiseTable& residuals, Labels labels, double farthest)
    : labels_(std::move(labels)),
      variables_(residuals.variables),
      is_centred_(residuals.is_centred),
      designs_(residuals.designs) {
  const Eigen::MatrixXd given = residuals.cells.transpose();
  const auto is_missing = given.array().isNaN();
  Eigen::MatrixXd cells = is_missing.select(0, given);
  Eigen::MatrixXd slopes = is_missing.select(0, residuals.slopes.transpose());
  Eigen::ArrayXd sizes = Eigen::ArrayXd::Zero(cells.rows());
  Eigen::ArrayXd observed = sizes;
  for (Index i = 0; i < cells.cols(); ++i) {
    sizes = sizes.max(cells.col(i).array().abs());
    observed += 1 - is_missing.col(i).cast<double>();
  }
  const Eigen::MatrixXd squares = level_squares(slopes, labels_);
  remove_levels(cells, slopes, squares, labels_);
  const Eigen::ArrayXd limits = farthest * row_norms(cells).col(0).array() / observed.max(1).sqrt();
  // A fibre that is constant to five digits has no pattern to add.
  const Eigen::VectorXd kept = (limits > 1e-5 * sizes).select(limits, 0);
  for (Index i = 0; i < cells.cols(); ++i)
    cells.col(i) = cells.col(i).cwiseMin(kept).cwiseMax(-kept);
  remove_levels(cells, slopes, squares, labels_);
  const Eigen::ArrayXd norms = row_norms(cells);
  const Eigen::VectorXd factors = (norms > 0).select(norms.inverse(), 0);
  cells = factors.asDiagonal() * cells;
  slopes = factors.asDiagonal() * slopes;
  slopes /= std::max(slopes.maxCoeff(), 1e-300);
  for (Design& design : designs_) {
    Eigen::MatrixXd typical = Eigen::MatrixXd::Zero(1, design.basis.rows());
    for (Index cell = 0; cell < slopes.size(); ++cell) {
      typical(cell / design.inner % typical.size()) += slopes(cell);
    }
    Eigen::MatrixXd basis = design.basis.transpose() * typical.row(0).asDiagonal();
    const double least = 1e-6 * basis.norm();
    // The slices' own design adds to what the clusters' levels take.
    if (design.inner == cells.rows() && basis.cols() == cells.cols()) {
      const Eigen::MatrixXd each = typical.replicate(basis.rows(), 1);
      remove_levels(basis, each, level_squares(each, labels_), labels_);
    }
    design.basis = orthonormal(basis.transpose(), least);
  }
  cells_ = cells.cast<float>();
  slopes_ = slopes.cast<float>();
  squares_ = level_squares(slopes_, labels_);
  remove_lost(cells_);
}

void SignFlips::remove_lost(Eigen::MatrixXf& cells) const {
  remove_levels(cells, slopes_, squares_, labels_);
  for (Index i = 0; is_centred_ && i < cells.cols(); ++i) {
    const auto slopes = slopes_.col(i);
    cells.col(i) -= slopes.dot(cells.col(i)) / (slopes.squaredNorm() + 1e-30F) * slopes;
  }
  for (const Design& design : designs_) {
    const Eigen::MatrixXf basis = design.basis.cast<float>();
    const Index fibres = design.inner * basis.rows();
    if (design.inner == 1) {
      Eigen::Map<Eigen::MatrixXf> all(cells.data(), fibres, cells.size() / fibres);
      all -= basis * (basis.transpose() * all).eval();
      continue;
    }
    for (Index first = 0; first < cells.size(); first += fibres) {
      Eigen::Map<Eigen::MatrixXf> some(cells.data() + first, design.inner, basis.rows());
      some -= (some * basis).eval() * basis.transpose();
    }
  }
}

double SignFlips::leading_share(std::uint64_t draw, int vector_bytes) const {
  Generator generator(draw);
  Eigen::MatrixXf cells = draw > 0 && variables_.empty() ? flip_signs(cells_, generator) : cells_;
  if (draw > 0) {
    for (Index fibre = 0; fibre < length(variables_); ++fibre) {
      Generator own(draw << 32U | static_cast<std::uint64_t>(variables_[fibre]));
      cells.row(fibre) = flip_signs(cells.row(fibre), own);
    }
    remove_lost(cells);
  }
  // Lost directions take more from some fibres than from others, as they did from the data's.
  const Eigen::ArrayXf norms = row_norms(cells);
  Eigen::ArrayXf factors = norms.max(1e-2F).inverse();
  // The k indicators of a factor have a pattern of k / (k - 1) by themselves, which would hide
  // others.
  const std::vector<double> sizes =
      variables_.empty() ? std::vector<double>{} : cluster_sizes(variables_);
  for (Index fibre = 0; fibre < length(variables_); ++fibre) {
    const double size = sizes[variables_[fibre]];
    if (size > 1) factors[fibre] *= static_cast<float>(std::sqrt(1 - 1 / size));
  }
  for (Index i = 0; i < cells.cols(); ++i) cells.col(i).array() *= factors;
  const double total = (norms * factors).cast<double>().square().sum();
  if (cells.rows() <= cells.cols()) cells = cells.transpose().eval();
  return total > 1e-8 ? leading_square(cells, generator, vector_bytes) / total : 0;
}

}  // namespace coco
