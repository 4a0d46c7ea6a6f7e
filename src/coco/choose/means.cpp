// A split, and Lloyd's iteration.
#include "coco/choose/means.h"

#include <Eigen/Eigenvalues>

#include "coco/base/partition.h"

namespace coco {
namespace {

using Matrix = Eigen::MatrixXd;

Matrix cluster_means(const Matrix& points, const Labels& labels) {
  const std::vector<double> sizes = cluster_sizes(labels);
  Matrix means = Matrix::Zero(points.rows(), length(sizes));
  for (Index i = 0; i < points.cols(); ++i) means.col(labels[i]) += points.col(i);
  for (Index a = 0; a < means.cols(); ++a) means.col(a) /= sizes[a];
  return means;
}

Labels split_widest(const Matrix& points, const Labels& labels) {
  const Matrix means = cluster_means(points, labels);
  std::vector<std::vector<int>> members(means.cols());
  for (int i = 0; i < length(labels); ++i) members[labels[i]].push_back(i);
  Labels best = labels;
  double most = 1e-20 * points.squaredNorm();
  for (Index a = 0; a < means.cols(); ++a) {
    Matrix offsets(points.rows(), length(members[a]));
    for (Index m = 0; m < offsets.cols(); ++m) {
      offsets.col(m) = points.col(members[a][m]) - means.col(a);
    }
    if (offsets.squaredNorm() <= most) continue;
    const Eigen::SelfAdjointEigenSolver<Matrix> eigen(offsets * offsets.transpose());
    const Eigen::ArrayXd along = offsets.transpose() * eigen.eigenvectors().rightCols(1);
    const auto size = static_cast<double>(along.size());
    const auto leaving = static_cast<double>((along > 0).count());
    if (leaving == 0 || leaving == size) continue;
    const double gain = std::pow(along.max(0).sum(), 2) * size / (leaving * (size - leaving));
    if (gain <= most) continue;
    most = gain;
    best = labels;
    for (Index m = 0; m < along.size(); ++m) {
      if (along[m] > 0) best[members[a][m]] = static_cast<int>(means.cols());
    }
  }
  return canonical(best);
}

}  // namespace

Labels add_mean(const Matrix& points, Labels labels, const Runtime& runtime) {
  constexpr int kMaxRounds = 12;
  labels = split_widest(points, labels);
  for (int round = 0; round < kMaxRounds; ++round) {
    const Matrix means = cluster_means(points, labels);
    Matrix costs = -2 * means.transpose() * points;
    costs.colwise() += means.colwise().squaredNorm().transpose().eval();
    Labels moved(labels.size());
    for (Index i = 0; i < points.cols(); ++i) costs.col(i).minCoeff(&moved[i]);
    moved = canonical(moved);
    if (moved == labels || cluster_count(moved) < means.cols()) break;
    labels = std::move(moved);
    runtime.poll();
  }
  return labels;
}

}  // namespace coco
