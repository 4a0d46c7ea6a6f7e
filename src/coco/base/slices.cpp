// Goes by fibres of the first mode.
#include "coco/base/slices.h"

namespace coco {

void take_slices(const TensorView& x, const std::vector<std::vector<int>>& index, double* out,
                 const Runtime& runtime) {
  std::vector<Index> origins{0};
  for (Index d = 1; d < x.order(); ++d) {
    const Unfolding layout(x.shape, d);
    std::vector<Index> longer;
    longer.reserve(origins.size() * index[d].size());
    for (const int slice : index[d]) {
      for (const Index origin : origins) longer.push_back(origin + layout.at(slice, 0));
    }
    origins = std::move(longer);
  }
  const std::vector<int>& rows = index[0];
  runtime.in_ranges(length(origins), 8 * length(rows), [&](Index first, Index count) {
    double* cell = out + first * length(rows);
    for (Index fibre = first; fibre < first + count; ++fibre) {
      for (const int row : rows) *cell++ = x[origins[fibre] + row];
    }
  });
}

}  // namespace coco
