// Singular vectors from small Gram matrices.
#include "coco/denoise/axes.h"

#include <Eigen/Eigenvalues>

namespace coco {
namespace {

// For a matrix with this `gram`: as `left`, what it is multiplied by to give its left vectors.
Axes whitening(const Matrix& gram) {
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(gram);
  const Eigen::ArrayXd values = eigen.eigenvalues().reverse();
  const auto is_real = values > 1e-13 * values[0];
  const Eigen::VectorXd scales = is_real.select(values.rsqrt(), 0);
  return {eigen.eigenvectors().rowwise().reverse() * scales.asDiagonal(),
          is_real.select(values, 0)};
}

Axes exact_axes(const MatrixView& x, const Runtime& runtime) {
  Axes axes = whitening(multiply(x.transposed(), x, runtime));
  axes.left = multiply(x, axes.left, runtime);
  return axes;
}

}  // namespace

Axes principal_axes(const MatrixView& x, const Matrix& start, const Runtime& runtime) {
  if (x.cols <= start.cols()) return exact_axes(x, runtime);
  const Matrix images = multiply(Matrix(start.transpose()), x, runtime);
  const Matrix returned = multiply(x, MatrixView(images).transposed(), runtime);
  const Axes span = whitening(multiply(MatrixView(start).transposed(), returned, runtime));
  return exact_axes(multiply(returned, span.left, runtime), runtime);
}

}  // namespace coco
