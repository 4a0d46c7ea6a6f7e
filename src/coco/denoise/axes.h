// The leading singular vectors of a matrix.
#pragma once

#include "coco/denoise/products.h"

namespace coco {

// Those that only rounding error defines are zero.
struct Axes {
  Matrix left;
  Matrix right;
  Vector squares;  // Of the singular values, decreasing.
};

// As many as `start` has columns. They are exact if `x` has no more columns or rows than that, and
// otherwise one step of orthogonal iteration from the left vectors `start`.
Axes principal_axes(const Eigen::Ref<const Matrix>& x, const Matrix& start, const Runtime& runtime);

}  // namespace coco
