// Step sizes for the dual iteration.
#pragma once

#include <vector>

#include "coco/solve/problem.h"

namespace coco {

// Per mode and edge, the step that is best for that edge alone.
std::vector<std::vector<double>> exact_steps(const Problem& problem);

// Per mode and edge, steps S that all edges can take at once: the spectral radius of A'SA is
// about 1. With `per_edge`, edges between slices of low degree take longer steps; without, all take
// the paper's one step.
std::vector<std::vector<double>> joint_steps(const Problem& problem, bool per_edge);

}  // namespace coco
