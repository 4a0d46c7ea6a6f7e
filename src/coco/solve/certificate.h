// Bounds on the optimal objective from both sides, which together certify a solution.
#pragma once

#include <vector>

#include "coco/solve/problem.h"

namespace coco {

// A feasible dual point, with what the solver reads from it. All in double precision.
struct DualPoint {
  Cells flow;                              // A'lambda, per original cell.
  std::vector<std::vector<double>> slack;  // Per mode and edge: its radius less its norm.
  Partition partition;                     // The components of the fused edges.
  Cells estimate;                          // The primal iterate; empty if it is x - flow.
};

// One mode's dual variables, to start another solver from.
struct ModeDuals {
  Buffer<float> values;  // Per edge, one for each column. They are yet to be projected,
  std::vector<double> norms;
  std::vector<double> factors;  // by these.
};

struct Solution {
  Partition partition;
  Cells centres;  // One value per block.
  double loss = 0;
  double objective = HUGE_VAL;
  double bound = 0;  // No array has a lower objective.
  int iterations = 0;
  bool converged = false;
};

// The fused estimate at `point`, its objective and a lower bound. If the bound falls short of
// `goal(objective)`, tries to raise it by repairing the dual point, whose cells it spends.
Solution evaluate(const Problem& problem, double gamma, DualPoint& point,
                  const std::function<double(double)>& goal, const Runtime& runtime);

}  // namespace coco
