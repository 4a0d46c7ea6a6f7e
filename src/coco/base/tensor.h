// Dense arrays in column-major order, as R stores them.
#pragma once

#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace coco {

using Index = std::ptrdiff_t;
using Shape = std::vector<Index>;

template <class Container>
Index length(const Container& items) {
  return static_cast<Index>(items.size());
}

inline Index cell_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies<>());
}

// An array as one mode sees it: cell (a, i, b) lies at a + inner * (i + slices * b), and is
// column a + inner * b of slice i.
struct Unfolding {
  Index inner = 1;
  Index slices = 1;
  Index outer = 1;

  Unfolding(const Shape& shape, Index mode) : slices(shape[mode]) {
    for (Index d = 0; d < mode; ++d) inner *= shape[d];
    for (Index d = mode + 1; d < length(shape); ++d) outer *= shape[d];
  }
  Index columns() const { return inner * outer; }
  Index at(Index slice, Index b) const { return inner * (slice + slices * b); }
};

// Borrowed cells. NaN marks a missing cell.
struct TensorView {
  Shape shape;
  const double* cells = nullptr;

  Index size() const { return cell_count(shape); }
  Index order() const { return length(shape); }
  double operator[](Index cell) const { return cells[cell]; }
};

struct Tensor {
  Shape shape;
  std::vector<double> cells;

  Tensor() = default;
  explicit Tensor(Shape dims, double value = 0)
      : shape(std::move(dims)), cells(cell_count(shape), value) {}
  explicit Tensor(const TensorView& x) : shape(x.shape), cells(x.cells, x.cells + x.size()) {}

  Index size() const { return length(cells); }
  double& operator[](Index cell) { return cells[cell]; }
  double operator[](Index cell) const { return cells[cell]; }
  TensorView view() const { return {shape, cells.data()}; }
};

}  // namespace coco
