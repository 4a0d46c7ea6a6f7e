// Sums over the listed cells of each block, and the cells of some slices.
#include "coco/base/entries.h"

#include <cmath>

namespace coco {

BlockSums block_sums(const Entries& x, const std::vector<Labels>& labels, const double* centres,
                     const Runtime& runtime) {
  Shape strides{1};
  for (const Labels& mode : labels) strides.push_back(strides.back() * cluster_count(mode));
  BlockSums out{Cells(strides.back(), 0.0), Cells(strides.back(), 0.0)};
  for (Index cell = 0; cell < x.count; ++cell) {
    if (cell % 65536 == 0) runtime.poll();
    const double value = x.values[cell];
    if (std::isnan(value)) continue;
    Index block = 0;
    for (Index d = 0; d < x.order(); ++d) block += strides[d] * labels[d][x.slice(cell, d)];
    out.sums[block] +=
        centres == nullptr ? value : (value - centres[block]) * (value - centres[block]);
    out.counts[block] += 1;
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
