// Copying some slices of every mode out of an array.
#pragma once

#include <vector>

#include "coco/base/runtime.h"

namespace coco {

// Writes to `out` the cells of `x` at the positions `index`, which has a list for each mode.
void take_slices(const TensorView& x, const std::vector<std::vector<int>>& index, double* out,
                 const Runtime& runtime);

}  // namespace coco
