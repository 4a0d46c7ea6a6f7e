// Tucker denoising, as coordinates for the slices of each mode.
#pragma once

#include <vector>

#include "coco/base/runtime.h"

namespace coco {

enum class RankRule {
  kGiven,
  kAutomatic,
  kScore,
  kNone,  // No denoising: each mode's own leading principal components.
};

// Per mode, a matrix of slices by rank, whose rows lie as far apart as the slices of the denoised
// array. That array is never built. `ranks` counts only under kGiven; a rank above what the
// shape or the other ranks allow is lowered.
std::vector<Tensor> slice_coordinates(const TensorView& x, RankRule rule, Shape ranks,
                                      const Runtime& runtime);

}  // namespace coco
