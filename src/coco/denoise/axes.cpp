// Singular vectors from small Gram matrices.
#include "coco/denoise/axes.h"

#include <Eigen/Eigenvalues>

namespace coco {
namespace {

Axes exact_axes(const Eigen::Ref<const Matrix>& x) {
  Matrix gram = Matrix::Zero(x.cols(), x.cols());
  gram.selfadjointView<Eigen::Lower>().rankUpdate(x.transpose());
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(gram);
  const Eigen::ArrayXd values = eigen.eigenvalues().reverse();
  const auto is_real = values > 1e-13 * values[0];
  Axes axes{{}, eigen.eigenvectors().rowwise().reverse(), is_real.select(values, 0)};
  axes.right *= is_real.cast<double>().matrix().asDiagonal();
  const Vector scales = is_real.select(values.rsqrt(), 0);
  axes.left = x * (axes.right * scales.asDiagonal());
  return axes;
}

}  // namespace

Axes principal_axes(const Eigen::Ref<const Matrix>& x, const Matrix& start,
                    const Runtime& runtime) {
  if (x.cols() <= start.cols()) return exact_axes(x);
  Matrix images(x.cols(), start.cols());
  runtime.in_ranges(x.cols(), start.size(), [&](Index first, Index count) {
    images.middleRows(first, count).noalias() = x.middleCols(first, count).transpose() * start;
  });
  const Matrix span = exact_axes(images).left;
  Matrix within(x.rows(), span.cols());
  runtime.in_ranges(x.rows(), span.size(), [&](Index first, Index count) {
    within.middleRows(first, count).noalias() = x.middleRows(first, count) * span;
  });
  Axes axes = exact_axes(within);
  axes.right = span * axes.right;
  return axes;
}

}  // namespace coco
