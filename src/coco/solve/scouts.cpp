// The flows that hold a cluster together are the slow part of a proof. Their bulk is the same in
// all columns of a block, so scouts find it first, on arrays whose other modes are contracted.
//
// What is left is noise that varies in several modes at once. It falls to the heavy modes, since it
// is far more than the edges of a light one can carry. Until they have taken it up, a step of a
// light mode would only lose what its scout has found. So the light modes wait, and share one
// scout, whose array is what the heavy ones will leave.
#include "coco/solve/scouts.h"

#include <algorithm>
#include <utility>

namespace coco {
namespace {

constexpr double kLightShare = 0.2;

struct Scout {
  std::vector<int> modes;
  Partition others;  // Leaves those modes whole.
};

// Gives `solver` the duals of the scout's modes.
void send(const Scout& scout, Solver& solver, Solution guess, double gamma,
          const Runtime& runtime) {
  const auto& [modes, others] = scout;
  const Problem& problem = solver.problem();
  Problem thin = problem.contract(others, runtime);
  std::vector<Labels> labels = Partition::finest(thin.shape).labels();
  for (const int d : modes) {
    thin.graphs[d] = problem.graphs[d];
    labels[d] = guess.partition[d];
  }
  guess.partition = Partition(labels);
  Solver ahead(thin, solver.settings(), runtime);
  start_from_guess(ahead, guess, modes, gamma, runtime);
  ahead.solve(gamma, solver.settings().tol, runtime, guess.objective);
  for (const int d : modes) solver.adopt(d, ahead.release(d, runtime), others, runtime);
}

}  // namespace

void start_from_guess(Solver& solver, const Solution& guess, const std::vector<int>& modes,
                      double gamma, const Runtime& runtime) {
  solver.start_from(guess.partition.expand(runtime, guess.centres), gamma, runtime);
  if (modes.size() < 2) return;
  const Problem& problem = solver.problem();
  std::vector<Scout> scouts;
  Index largest = 0;
  // Unless its array is too large to be worth it.
  const auto enlist = [&](std::vector<int> own) {
    std::vector<Labels> labels = guess.partition.labels();
    for (const int d : own) labels[d] = singletons(problem.shape[d]);
    Partition others(std::move(labels));
    if (4 * others.blocks() > problem.loss.size()) return false;
    largest = std::max(largest, others.blocks());
    scouts.push_back({std::move(own), std::move(others)});
    return true;
  };
  auto light = std::find_if(modes.begin() + 1, modes.end(), [&](int d) {
    return problem.heft(d) < kLightShare * problem.heft(modes[0]);
  });
  if (light != modes.end() && !enlist({light, modes.end()})) light = modes.end();
  std::for_each(modes.begin(), light, [&](int d) { enlist({d}); });

  // Large scouts go one at a time, and share their own work among the threads.
  runtime.side_by_side(
      length(scouts), largest > kManyCells ? 0 : problem.loss.size(),
      [&](Index s, const Runtime& lent) { send(scouts[s], solver, guess, gamma, lent); });
  std::for_each(light, modes.end(), [&](int d) { solver.hold(d); });
}

}  // namespace coco
