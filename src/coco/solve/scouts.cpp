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

// The duals of the `modes` of `thin`, whose other modes are contracted as in `guess`.
std::vector<ModeDuals> explore(const Problem& thin, const std::vector<int>& modes, Solution guess,
                               double gamma, const Settings& settings, const Runtime& runtime) {
  std::vector<Labels> labels = Partition::finest(thin.shape).labels();
  for (const int d : modes) labels[d] = guess.partition[d];
  guess.partition = Partition(labels);
  Solver ahead(thin, settings, runtime);
  start_from_guess(ahead, guess, modes, gamma, runtime);
  ahead.solve(gamma, settings.tol, runtime, guess.objective);
  std::vector<ModeDuals> found;
  found.reserve(modes.size());
  for (const int d : modes) found.push_back(ahead.release(d, runtime));
  return found;
}

// Gives `solver` the duals of the scouts' modes. They solve side by side, but their passes over
// the whole array come before and after, where the threads can share them evenly.
void send(const std::vector<Scout>& party, Solver& solver, const Solution& guess, double gamma,
          const Runtime& runtime) {
  const Problem& problem = solver.problem();
  std::vector<Problem> thin;
  for (const auto& [modes, others] : party) {
    thin.push_back(problem.contract(others, runtime));
    for (const int d : modes) thin.back().graphs[d] = problem.graphs[d];
  }
  std::vector<std::vector<ModeDuals>> found(party.size());
  runtime.side_by_side(length(party), problem.loss.size(), [&](Index s, const Runtime& lent) {
    found[s] = explore(thin[s], party[s].modes, guess, gamma, solver.settings(), lent);
  });
  for (Index s = 0; s < length(party); ++s) {
    const auto& [modes, others] = party[s];
    for (Index m = 0; m < length(modes); ++m) solver.adopt(modes[m], found[s][m], others, runtime);
  }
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
  if (largest > kManyCells) {
    for (const Scout& scout : scouts) send({scout}, solver, guess, gamma, runtime);
  } else {
    send(scouts, solver, guess, gamma, runtime);
  }
  std::for_each(light, modes.end(), [&](int d) { solver.hold(d); });
}

}  // namespace coco
