// Step sizes for the dual iteration.
#pragma once

#include <vector>

#include "coco/solve/problem.h"

namespace coco {

// Per mode and edge, the step that is best for that edge alone.
std::vector<std::vector<double>> exact_steps(const Problem& problem);

// The paper's one step, which all edges can take at once: the inverse of the spectral radius of
// A'A.
std::vector<std::vector<double>> common_steps(const Problem& problem);

}  // namespace coco
