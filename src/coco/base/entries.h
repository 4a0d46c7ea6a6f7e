// Sparse arrays, as lists of cells.
#pragma once

#include "coco/base/partition.h"

namespace coco {

// Borrowed. Work is quickest when the cells are in the order of the dense array.
struct Entries {
  Shape shape;
  Index count = 0;
  const int* index = nullptr;  // For one mode after another, each cell's slice, counted from 1.
  const double* values = nullptr;

  Index order() const { return length(shape); }
  int slice(Index cell, Index mode) const { return index[cell + count * mode] - 1; }
};

// Over the listed cells that are not NaN. Given `centres`, one per block, it sums the squared
// differences from them.
BlockSums block_sums(const Entries& x, const std::vector<Labels>& labels, const double* centres,
                     const Runtime& runtime);

// The positions of the listed cells whose slices are all `kept`, which is nonzero for those.
std::vector<Index> cells_within(const Entries& x, const std::vector<std::vector<int>>& kept);

}  // namespace coco
