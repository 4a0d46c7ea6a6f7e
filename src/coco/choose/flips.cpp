// Prepares the residuals, and finds their leading singular value by Lanczos's method.
#include "coco/choose/flips.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <random>
#include <utility>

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

}  // namespace

SignFlips::SignFlips(const Eigen::MatrixXd& cells, Labels labels, const Eigen::MatrixXd& all_rows,
                     std::vector<Lost> columns)
    : cells_(cells.rows(), cells.cols()),
      labels_(std::move(labels)),
      rows_(all_rows.rows()),
      columns_(std::move(columns)) {
  const Eigen::VectorXd rows = all_rows.col(0);
  Eigen::VectorXd scales(cells.cols());
  constexpr double kFarthest = 3;  // In standard deviations.
  Eigen::ArrayXd sums(cluster_count(labels_));
  Eigen::ArrayXd squares(sums.size());
  Eigen::ArrayXd column(cells.rows());
  const auto centre = [&](Index c) {
    sums = squares = 0;
    for (Index i = 0; i < cells.rows(); ++i) {
      if (std::isnan(cells(i, c))) continue;
      sums[labels_[i]] += rows[i] * column[i];
      squares[labels_[i]] += rows[i] * rows[i];
    }
    sums /= squares.max(1e-300);
    for (Index i = 0; i < cells.rows(); ++i) {
      column[i] = std::isnan(cells(i, c)) ? 0 : column[i] - rows[i] * sums[labels_[i]];
    }
  };
  for (Index c = 0; c < cells.cols(); ++c) {
    column = cells.col(c);
    const double size = column.isNaN().select(0, column.abs()).maxCoeff();
    const auto observed = static_cast<double>(cells.rows() - column.isNaN().count());
    centre(c);
    const double limit = kFarthest * std::sqrt(column.square().sum() / std::max(observed, 1.0));
    column = column.min(limit).max(-limit);
    centre(c);
    // A column that is constant to five digits has no pattern to add.
    scales[c] = limit > 1e-5 * size ? 1 / column.matrix().norm() : 0;
    cells_.col(c) = (scales[c] * column).cast<float>();
  }
  squares = 1e-300;
  for (Index i = 0; i < rows.size(); ++i) squares[labels_[i]] += rows[i] * rows[i];
  for (Index i = 0; i < rows.size(); ++i) {
    rows_[i] = static_cast<float>(rows[i] / std::sqrt(squares[labels_[i]]));
  }
  more_rows_ = all_rows.rightCols(all_rows.cols() - 1).cast<float>();
  remove_means(more_rows_);
  more_rows_ = orthonormal(more_rows_.cast<double>(), 1e-4 * rows.norm()).cast<float>();
  for (Lost& lost : columns_) {
    Eigen::VectorXd totals = Eigen::VectorXd::Zero(lost.basis.rows());
    for (Index c = 0; c < cells.cols(); ++c) totals[c / lost.inner % totals.size()] += scales[c];
    const Eigen::MatrixXd scaled = totals.asDiagonal() * lost.basis;
    lost.basis = orthonormal(scaled, 1e-9 * scaled.norm());
  }
  remove_lost(cells_);
}

void SignFlips::remove_means(Eigen::MatrixXf& cells) const {
  Eigen::VectorXf sums(cluster_count(labels_));
  if (sums.size() == 1) cells -= rows_ * (rows_.transpose() * cells).eval();
  for (Index c = 0; sums.size() > 1 && c < cells.cols(); ++c) {
    sums.setZero();
    for (Index i = 0; i < cells.rows(); ++i) sums[labels_[i]] += rows_[i] * cells(i, c);
    for (Index i = 0; i < cells.rows(); ++i) cells(i, c) -= rows_[i] * sums[labels_[i]];
  }
}

void SignFlips::remove_lost(Eigen::MatrixXf& cells) const {
  remove_means(cells);
  if (more_rows_.cols() > 0) cells -= more_rows_ * (more_rows_.transpose() * cells).eval();
  for (const Lost& lost : columns_) {
    const Eigen::MatrixXf basis = lost.basis.cast<float>();
    const Index before = cells.rows() * lost.inner;
    for (Index first = 0; first < cells.size(); first += before * basis.rows()) {
      Eigen::Map<Eigen::MatrixXf> fibres(cells.data() + first, before, basis.rows());
      fibres -= (fibres * basis).eval() * basis.transpose();
    }
  }
}

double SignFlips::leading_share(std::uint64_t draw, int vector_bytes) const {
  Generator generator(draw);
  Eigen::MatrixXf cells = cells_;
  if (draw > 0) {
    flip_signs(cells.data(), cells.size(), generator);
    remove_lost(cells);
  }
  const double total = cells.cast<double>().squaredNorm();
  if (cells.rows() < cells.cols()) cells.transposeInPlace();
  return total > 1e-8 ? leading_square(cells, generator, vector_bytes) / total : 0;
}

}  // namespace coco
