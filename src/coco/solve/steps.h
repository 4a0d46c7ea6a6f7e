// Step sizes for the dual iteration.
#pragma once

#include <vector>

#include "coco/solve/problem.h"

namespace coco {

// Per mode and edge, steps S such that the spectral radius of A'SA is about 1. That radius is the
// sum of the modes' own. With `per_edge`, edges between slices of low degree take longer steps;
// without, all take the paper's one step.
std::vector<std::vector<double>> step_sizes(const Problem& problem, bool per_edge);

}  // namespace coco
