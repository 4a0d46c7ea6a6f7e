// Rules for the Tucker rank of each mode, from the spectra of the unfoldings.
#pragma once

#include <vector>

#include "coco/denoise/spectrum.h"

namespace coco {

constexpr Index kMaxAutomaticRank = 20;

// The number of singular values above those of pure noise, from 2 to kMaxAutomaticRank.
Shape automatic_ranks(const std::vector<Spectrum>& spectra);

// SCORE (Yokota, Lee and Cichocki, 2017), on the full core of the higher-order SVD.
Shape score_ranks(const TensorView& core, const Runtime& runtime);

}  // namespace coco
