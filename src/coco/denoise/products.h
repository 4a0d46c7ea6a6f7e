// The products of an array with a thin matrix along every mode but one.
#pragma once

#include <vector>

#include "coco/base/entries.h"
#include "coco/base/multiply.h"

namespace coco {

// Replaces the slices of every mode but `skip` by their combinations in the columns of its basis.
// The result has a row for each slice of `skip`.
Matrix project_others(const TensorView& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime);

// The same, where cells that are unlisted or NaN count as 0.
Matrix project_others(const Entries& x, const std::vector<Matrix>& bases, Index skip,
                      const Runtime& runtime);

// Replaces the slices of `mode` by their combinations in the columns of `basis`.
Tensor project(const TensorView& x, Index mode, const Matrix& basis, const Runtime& runtime);

}  // namespace coco
