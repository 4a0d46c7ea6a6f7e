// The axes of spread, and the deviance of the mixture.
#include "coco/choose/spread.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <utility>

#include "coco/base/partition.h"

namespace coco {
namespace {

using Matrix = Eigen::MatrixXd;

struct Spread {
  Matrix whiten;  // Brings the axes to variance 1.
  Index axes = 0;
  double log_volume = 0;

  Matrix apply(Matrix points) const {
    if (axes > 0) points *= whiten;
    return points;
  }
};

Spread spread_of(const Matrix& residuals, double cost) {
  const auto count = static_cast<double>(residuals.rows());
  const auto pays = [&](double variance) {
    return variance > 1 && count * (variance - 1 - std::log(variance)) > cost;
  };
  // No axis has more variance than all of them together, which mostly spares the search for one.
  if (!pays(residuals.squaredNorm() / count)) return {};
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(residuals.transpose() * residuals / count);
  Spread spread{eigen.eigenvectors()};
  for (Index axis = 0; axis < residuals.cols(); ++axis) {
    const double variance = eigen.eigenvalues()[axis];
    if (!pays(variance)) continue;
    spread.whiten.col(axis) /= std::sqrt(variance);
    spread.log_volume += std::log(variance);
    ++spread.axes;
  }
  return spread;
}

}  // namespace

SpreadModel spread_model(const Matrix& points, const Labels& labels, double cost) {
  const std::vector<double> sizes = cluster_sizes(labels);
  const Index slices = points.rows();
  Matrix centres = Matrix::Zero(length(sizes), points.cols());
  for (Index i = 0; i < slices; ++i) centres.row(labels[i]) += points.row(i) / sizes[labels[i]];
  Matrix residuals = points;
  for (Index i = 0; i < slices; ++i) residuals.row(i) -= centres.row(labels[i]);
  const Spread shared = spread_of(residuals, cost);
  const Matrix whitened = shared.apply(points);
  centres = shared.apply(centres);

  SpreadModel model{Labels(slices), shared.axes};
  Eigen::ArrayXXd deviances(slices, length(sizes));
  for (int k = 0; k < length(sizes); ++k) {
    Matrix offsets = whitened.rowwise() - centres.row(k);
    Matrix members(static_cast<Index>(sizes[k]), points.cols());
    for (Index i = 0, row = 0; i < slices; ++i) {
      if (labels[i] == k) members.row(row++) = offsets.row(i);
    }
    const Spread own = spread_of(members, cost);
    model.axes += own.axes;
    deviances.col(k) = own.apply(std::move(offsets)).rowwise().squaredNorm().array() +
                       own.log_volume + shared.log_volume -
                       2 * std::log(sizes[k] / static_cast<double>(slices));
  }
  for (Index i = 0; i < slices; ++i) deviances.row(i).minCoeff(&model.likeliest[i]);
  const Eigen::ArrayXd least = deviances.rowwise().minCoeff();
  const Eigen::ArrayXXd odds = ((deviances.colwise() - least) / -2).exp();
  model.deviance = (least - 2 * odds.rowwise().sum().log()).sum();
  return model;
}

}  // namespace coco
