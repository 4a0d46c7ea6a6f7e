// The products of an array with a thin matrix along every mode but one.
#pragma once

#include <vector>

#include "coco/base/entries.h"
#include "coco/denoise/spectrum.h"

namespace coco {

// Replaces the slices of every mode but `skip` by their combinations in the columns of its basis.
// With `skip` = -1, it leaves no mode out.
Tensor project_others(const TensorView& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime);

// The same, unfolded with a row for each slice of `skip`. Cells that are unlisted or NaN count as
// 0.
Matrix project_others(const Entries& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime);

}  // namespace coco
