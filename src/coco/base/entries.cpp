// Sums over the listed cells of each block, and the cells of some slices.
#include "coco/base/entries.h"

#include <cmath>

namespace coco {

BlockSums block_sums(const Entries& x, const std::vector<Labels>& labels, const double* centres,
                     const Runtime& runtime) {
  Shape strides{1};
  for (const Labels& mode : labels) strides.push_back(strides.back() * cluster_count(mode));
  BlockSums out{Cells(strides.back(), 0.0), Cells(strides.back(), 0.0)};
  // Mode by mode over a batch of cells, which makes short and simple loops.
  constexpr Index kBatch = 4096;
  std::vector<Index> blocks(kBatch);
  for (Index first = 0; first < x.count; first += kBatch) {
    runtime.poll();
    const Index count = std::min(kBatch, x.count - first);
    std::fill(blocks.begin(), blocks.end(), 0);
    for (Index d = 0; d < x.order(); ++d) {
      const int* slices = x.index + first + d * x.count;
      const int* own = labels[d].data();
      const Index stride = strides[d];
      for (Index i = 0; i < count; ++i) blocks[i] += stride * own[slices[i] - 1];
    }
    // Neighbouring cells often share a block, and are summed in registers.
    for (Index i = 0; i < count;) {
      const Index block = blocks[i];
      double sum = 0;
      Index seen = 0;
      for (; i < count && blocks[i] == block; ++i) {
        const double value = x.values[first + i];
        if (std::isnan(value)) continue;
        sum += centres == nullptr ? value : (value - centres[block]) * (value - centres[block]);
        ++seen;
      }
      out.sums[block] += sum;
      out.counts[block] += static_cast<double>(seen);
    }
  }
  return out;
}

std::vector<Index> cells_within(const Entries& x, const std::vector<std::vector<int>>& kept) {
  std::vector<Index> cells;
  for (Index cell = 0; cell < x.count; ++cell) {
    Index d = 0;
    while (d < x.order() && kept[d][x.slice(cell, d)] != 0) ++d;
    if (d == x.order()) cells.push_back(cell);
  }
  return cells;
}

}  // namespace coco
