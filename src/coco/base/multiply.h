// Matrix products in the widest vectors that the processor has. Eigen's own are limited to those
// that R's compiler flags allow, and take several times as long.
#pragma once

#include <Eigen/Core>

#include "coco/base/runtime.h"

namespace coco {

using Matrix = Eigen::MatrixXd;

// Borrowed. Cell (i, j) lies at i * down + j * across.
struct MatrixView {
  const double* cells;
  Index rows;
  Index cols;
  Index down;
  Index across;

  MatrixView(const double* first, Index height, Index width)
      : cells(first), rows(height), cols(width), down(1), across(height) {}
  MatrixView(const Matrix& x) : MatrixView(x.data(), x.rows(), x.cols()) {}

  MatrixView transposed() const {
    MatrixView view = *this;
    std::swap(view.rows, view.cols);
    std::swap(view.down, view.across);
    return view;
  }
};

// Adds a * b to the zeros or sums in `out`, column by column. It does so for each of some `layers`
// of `a` and `out`, which follow one another. Equal rows of `a` give equal rows, to the last digit,
// on any number of threads.
void add_products(const MatrixView& a, const MatrixView& b, Index layers, double* out,
                  const Runtime& runtime);

inline Matrix multiply(const MatrixView& a, const MatrixView& b, const Runtime& runtime) {
  Matrix out = Matrix::Zero(a.rows, b.cols);
  add_products(a, b, 1, out.data(), runtime);
  return out;
}

}  // namespace coco
