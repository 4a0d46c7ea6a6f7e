// The flows that hold a cluster together are the slow part of a proof. Their bulk is the same in
// all columns of a block, so scouts find it first, on arrays whose other modes are contracted.
//
// What is left is noise that varies in several modes at once. It falls to the heavy modes, since it
// is far more than the edges of a light one can carry. Until they have taken it up, a step of a
// light mode would only lose what its scout has found. So the light modes wait, and share one
// scout, whose array is what the heavy ones will leave.
#include "coco/solve/scouts.h"

#include <algorithm>

namespace coco {
namespace {

constexpr double kLightShare = 0.2;

// Gives `solver` the duals of the `modes`, unless their array is too large to be worth it.
bool scout(Solver& solver, Solution guess, const std::vector<int>& modes, double gamma,
           const Runtime& runtime) {
  const Problem& problem = solver.problem();
  std::vector<Labels> labels = guess.partition.labels();
  for (const int d : modes) labels[d] = singletons(problem.shape[d]);
  const Partition others(labels);
  if (4 * others.blocks() > problem.loss.size()) return false;
  Problem thin = problem.contract(others, runtime);
  labels = Partition::finest(thin.shape).labels();
  for (const int d : modes) {
    thin.graphs[d] = problem.graphs[d];
    labels[d] = guess.partition[d];
  }
  guess.partition = Partition(labels);
  Solver ahead(thin, solver.settings(), runtime);
  start_from_guess(ahead, guess, modes, gamma, runtime);
  ahead.solve(gamma, solver.settings().tol, runtime, guess.objective);
  for (const int d : modes) solver.adopt(d, ahead.release(d, runtime), others, runtime);
  return true;
}

}  // namespace

void start_from_guess(Solver& solver, const Solution& guess, const std::vector<int>& modes,
                      double gamma, const Runtime& runtime) {
  solver.start_from(guess.partition.expand(runtime, guess.centres), gamma, runtime);
  if (modes.size() < 2) return;
  const Problem& problem = solver.problem();
  auto light = std::find_if(modes.begin() + 1, modes.end(), [&](int d) {
    return problem.heft(d) < kLightShare * problem.heft(modes[0]);
  });
  if (light == modes.end() || !scout(solver, guess, {light, modes.end()}, gamma, runtime)) {
    light = modes.end();
  }
  std::for_each(modes.begin(), light, [&](int d) { scout(solver, guess, {d}, gamma, runtime); });
  std::for_each(light, modes.end(), [&](int d) { solver.hold(d); });
}

}  // namespace coco
