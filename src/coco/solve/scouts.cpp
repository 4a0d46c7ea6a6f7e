// The flows that hold a cluster together are the slow part of a proof. Their bulk is the same in
// all columns of a block, so a scout finds it first, on an array whose other modes are contracted.
#include "coco/solve/scouts.h"

#include <utility>

namespace coco {

void start_from_guess(Solver& solver, const Solution& guess, double gamma, const Runtime& runtime) {
  solver.start_from(guess.partition.expand(runtime, guess.centres), gamma, runtime);
  const Problem& problem = solver.problem();
  const std::vector<int> modes = problem.heaviest_first();
  if (modes.size() < 2) return;
  for (const int d : modes) {
    std::vector<Labels> labels = guess.partition.labels();
    labels[d] = singletons(problem.shape[d]);
    const Partition others(std::move(labels));
    if (4 * others.blocks() > problem.loss.size()) continue;
    Problem thin = problem.contract(others, runtime);
    thin.graphs[d] = problem.graphs[d];
    labels = Partition::finest(thin.shape).labels();
    labels[d] = guess.partition[d];
    Solver scout(thin, solver.settings(), runtime);
    scout.start_from(Partition(labels).expand(runtime, guess.centres), gamma, runtime);
    scout.solve(gamma, solver.settings().tol, runtime, guess.objective);
    solver.adopt(d, scout.release(d, runtime), others, runtime);
  }
}

}  // namespace coco
