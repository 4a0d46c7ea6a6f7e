// Step sizes for the dual iteration.
#pragma once

#include <vector>

#include "coco/solve/problem.h"

namespace coco {

// Per mode and edge, steps S such that the spectral radius of A'SA is about 1: for each mode alone
// if they step `in_turn`, and otherwise for all together, whose radii add up. With `per_edge`,
// edges between slices of low degree take longer steps; without, all take the paper's one step.
std::vector<std::vector<double>> step_sizes(const Problem& problem, bool per_edge, bool in_turn);

}  // namespace coco
