// Products and singular vectors of an array's unfoldings.
#pragma once

#include <Eigen/Core>

#include "coco/base/runtime.h"

namespace coco {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// One row per slice of `mode`.
Matrix unfold(const TensorView& x, Index mode, const Runtime& runtime);

// Replaces the slices of `mode` by their combinations in the columns of `basis`.
Tensor project(const TensorView& x, Index mode, const Matrix& basis, const Runtime& runtime);

// a * b
Matrix multiply(const Matrix& a, const Matrix& b, const Runtime& runtime);

struct Spectrum {
  Index rows = 0;
  Index columns = 0;
  double total = 0;  // Sum of squares.
  Vector values;     // Squared singular values, decreasing: all, or at least the wanted ones.
  Matrix left;       // The wanted singular vectors, or as many as exist.

  bool is_whole() const { return values.size() == std::min(rows, columns); }
};

// Exact while the shorter side is at most kExactSide. Beyond that it iterates on a subspace, in
// time linear in the cells.
constexpr Index kExactSide = 400;
Spectrum decompose(const Matrix& a, Index wanted, const Runtime& runtime);

// The same for the unfolding of every mode.
std::vector<Spectrum> decompose_modes(const TensorView& x, const Shape& wanted,
                                      const Runtime& runtime);

// The rows of `a` in the basis of the right singular vectors that go with `left`. Equal rows
// get equal scores.
Matrix scores(const Matrix& a, const Matrix& left, const Runtime& runtime);

}  // namespace coco
