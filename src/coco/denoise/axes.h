// The leading left singular vectors of a matrix.
#pragma once

#include "coco/base/multiply.h"

namespace coco {

// Those that only rounding error defines are zero.
struct Axes {
  Matrix left;
  Eigen::VectorXd squares;  // Of the singular values, decreasing.
};

// As many as `start` has columns. They are exact if `x` has no more columns or rows than that, and
// otherwise one step of orthogonal iteration from `start`.
Axes principal_axes(const MatrixView& x, const Matrix& start, const Runtime& runtime);

}  // namespace coco
