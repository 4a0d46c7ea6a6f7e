// Prepares the residuals, and finds their leading singular value by Lanczos's method.
#include "coco/choose/flips.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <random>
#include <utility>

#include "coco/base/partition.h"
#include "coco/base/simd.h"

namespace coco {
namespace {

using Generator = std::mt19937_64;

void flip_signs(float* cells, Index count, Generator& generator) {
  for (Index first = 0; first < count; first += 64) {
    std::uint64_t bits = generator();
    for (Index i = first; i < std::min(first + 64, count); ++i, bits >>= 1U) {
      cells[i] *= 1 - 2 * static_cast<float>(bits & 1U);
    }
  }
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
    const Index packed = rows / lanes * lanes;
    const float* in = vector.data();
    float* out = product.data();
    for (Index c = 0; c < cells.cols(); ++c) {
      const float* column = cells.data() + c * rows;
      typename P::Value sums = {};
      for (Index i = 0; i < packed; i += lanes) sums += P::at(column + i) * P::at(in + i);
      const float dot =
          std::inner_product(column + packed, column + rows, in + packed, P::sum(sums));
      for (Index i = 0; i < packed; i += lanes) P::at(out + i) += dot * P::at(column + i);
      for (Index i = packed; i < rows; ++i) out[i] += dot * column[i];
    }
  });
  return product;
}

double leading_square(const Eigen::MatrixXf& cells, Generator& generator, int vector_bytes) {
  const Index steps = std::min({Index{16}, cells.rows(), cells.cols()});
  Eigen::VectorXf now = Eigen::VectorXf::LinSpaced(cells.rows(), 1, 2).normalized();
  flip_signs(now.data(), now.size(), generator);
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

// Takes from each column, within each cluster, its multiple of the same column of `slopes`.
template <class Cells>
void remove_levels(Cells& cells, const Cells& slopes, const Labels& labels) {
  Eigen::ArrayXd sums(cluster_count(labels));
  Eigen::ArrayXd squares(sums.size());
  for (Index c = 0; c < cells.cols(); ++c) {
    if (sums.size() == 1) {
      const auto square = slopes.col(c).squaredNorm();
      if (square > 0) cells.col(c) -= slopes.col(c).dot(cells.col(c)) / square * slopes.col(c);
      continue;
    }
    sums = squares = 0;
    for (Index i = 0; i < cells.rows(); ++i) {
      sums[labels[i]] += slopes(i, c) * cells(i, c);
      squares[labels[i]] += slopes(i, c) * slopes(i, c);
    }
    sums /= squares.max(1e-300);
    for (Index i = 0; i < cells.rows(); ++i) {
      cells(i, c) -= slopes(i, c) * static_cast<typename Cells::Scalar>(sums[labels[i]]);
    }
  }
}

}  // namespace

SignFlips::SignFlips(const NoiseTable& residuals, Labels labels, double farthest)
    : labels_(std::move(labels)),
      variables_(residuals.variables),
      is_centred_(residuals.is_centred),
      designs_(residuals.designs) {
  const auto is_missing = residuals.cells.array().isNaN();
  Eigen::MatrixXd cells = is_missing.select(0, residuals.cells);
  Eigen::MatrixXd slopes = is_missing.select(0, residuals.slopes);
  const Eigen::ArrayXd sizes = cells.cwiseAbs().colwise().maxCoeff();
  remove_levels(cells, slopes, labels_);
  for (Index c = 0; c < cells.cols(); ++c) {
    const auto observed = static_cast<double>(cells.rows() - is_missing.col(c).count());
    const double limit = farthest * cells.col(c).norm() / std::sqrt(std::max(observed, 1.0));
    // A column that is constant to five digits has no pattern to add.
    const double kept = limit > 1e-5 * sizes[c] ? limit : 0;
    cells.col(c) = cells.col(c).cwiseMin(kept).cwiseMax(-kept);
  }
  remove_levels(cells, slopes, labels_);
  for (Index c = 0; c < cells.cols(); ++c) {
    const double norm = cells.col(c).norm();
    cells.col(c) *= norm > 0 ? 1 / norm : 0;
    slopes.col(c) *= norm > 0 ? 1 / norm : 0;
  }
  slopes /= std::max(slopes.maxCoeff(), 1e-300);
  for (Design& design : designs_) {
    Eigen::MatrixXd typical = Eigen::MatrixXd::Zero(design.basis.rows(), 1);
    for (Index cell = 0; cell < slopes.size(); ++cell) {
      typical(cell / design.inner % typical.size()) += slopes(cell);
    }
    Eigen::MatrixXd basis = typical.col(0).asDiagonal() * design.basis;
    const double least = 1e-6 * basis.norm();
    // The rows' own design adds to what the clusters' levels take.
    if (design.inner == 1 && basis.rows() == cells.rows()) {
      remove_levels<Eigen::MatrixXd>(basis, typical.replicate(1, basis.cols()), labels_);
    }
    design.basis = orthonormal(basis, least);
  }
  cells_ = cells.cast<float>();
  slopes_ = slopes.cast<float>();
  remove_lost(cells_);
}

void SignFlips::remove_lost(Eigen::MatrixXf& cells) const {
  remove_levels(cells, slopes_, labels_);
  if (is_centred_) {
    Eigen::ArrayXf sums = Eigen::ArrayXf::Zero(cells.rows());
    Eigen::ArrayXf squares = sums + 1e-30F;
    for (Index c = 0; c < cells.cols(); ++c) {
      sums += cells.col(c).array() * slopes_.col(c).array();
      squares += slopes_.col(c).array().square();
    }
    cells -= (sums / squares).matrix().asDiagonal() * slopes_;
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
  Eigen::MatrixXf cells = cells_;
  if (draw > 0) {
    if (variables_.empty()) flip_signs(cells.data(), cells.size(), generator);
    for (Index c = 0; c < length(variables_); ++c) {
      Generator own(draw << 32U | static_cast<std::uint64_t>(variables_[c]));
      flip_signs(cells.col(c).data(), cells.rows(), own);
    }
    remove_lost(cells);
  }
  // Lost directions take more from some columns than from others, as they did from the data's.
  for (Index c = 0; c < cells.cols(); ++c) cells.col(c) /= std::max(cells.col(c).norm(), 1e-2F);
  // The k indicators of a factor have a pattern of k / (k - 1) by themselves, which would hide
  // others.
  const std::vector<double> sizes =
      variables_.empty() ? std::vector<double>{} : cluster_sizes(variables_);
  for (Index c = 0; c < length(variables_); ++c) {
    const double size = sizes[variables_[c]];
    if (size > 1) cells.col(c) *= static_cast<float>(std::sqrt(1 - 1 / size));
  }
  const double total = cells.cast<double>().squaredNorm();
  if (cells.rows() < cells.cols()) cells.transposeInPlace();
  return total > 1e-8 ? leading_square(cells, generator, vector_bytes) / total : 0;
}

}  // namespace coco
