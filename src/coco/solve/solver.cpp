// When to iterate, when to look at the gap, and in which precision.
#include "coco/solve/solver.h"

#include "coco/solve/iterate.h"

namespace coco {
namespace {

constexpr double kSmallestObjective = 1e-20;

bool suits_single_precision(const Problem& problem, const Settings& settings) {
  Index duals = 0;
  for (Index d = 0; d < problem.order(); ++d) {
    duals += length(problem.graphs[d]) * Unfolding(problem.shape, d).columns();
  }
  return settings.accelerate && settings.tol >= 1e-7 && duals >= 3000;
}

// Says when the gap has stopped falling.
class Progress {
 public:
  bool has_stalled(int iterations, double gap) {
    if (gap < best_gap_ / 2) {
      best_gap_ = gap;
      best_iterations_ = iterations;
    }
    return iterations > 2 * best_iterations_ + 50;
  }

 private:
  double best_gap_ = HUGE_VAL;
  int best_iterations_ = 0;
};

}  // namespace

double relative_gap(const Solution& solution) {
  return std::max(solution.objective - solution.bound, 0.0) /
         std::max(solution.objective, kSmallestObjective);
}

Solver::Solver(const Problem& problem, const Settings& settings, const Runtime& runtime)
    : problem_(&problem), settings_(settings) {
  if (!problem.loss.is_plain()) fusion_scale_ = problem.fusion_scale(runtime);
  if (suits_single_precision(problem, settings)) {
    single_ = std::make_unique<Iterate<float>>(problem, settings.accelerate, runtime);
  } else {
    double_ = std::make_unique<Iterate<double>>(problem, settings.accelerate, runtime);
  }
}

Solver::~Solver() = default;

template <class Action>
auto Solver::with_iterate(const Action& action) {
  return single_ ? action(*single_) : action(*double_);
}

void Solver::start_from(Cells u, double gamma, const Runtime& runtime) {
  with_iterate([&](auto& state) { state.align(std::move(u), gamma, runtime); });
}

ModeDuals Solver::release(Index mode, const Runtime& runtime) {
  return with_iterate([&](auto& state) { return state.duals(mode).release(runtime); });
}

void Solver::adopt(Index mode, const ModeDuals& duals, const Partition& others,
                   const Runtime& runtime) {
  std::vector<Labels> labels = others.labels();
  labels[mode] = {0};
  const Partition merged(std::move(labels));
  Cells positions(merged.blocks());
  std::iota(positions.begin(), positions.end(), 0.0);
  const Cells columns = merged.expand(runtime, positions);
  with_iterate([&](auto& state) { state.duals(mode).adopt(duals, columns, runtime); });
}

// The primal step of the primal-dual iteration. Long steps suit cells that only a weak penalty
// holds, and short ones the inside of large clusters. A problem has both, so the step cycles
// from long to short, in ever longer phases, and each cycle starts from higher up.
double Solver::pace(double gamma) const {
  constexpr int kPhases = 5;
  const double weakness = gamma > 0 ? std::min(fusion_scale_ / gamma, 1e8) : 1e8;
  const double usual = std::max(1 / problem_->loss.observed_share(), weakness);
  const int phase = static_cast<int>(std::sqrt(steps_taken_) / 2);
  const int cycle = phase / kPhases;
  const int place = phase % kPhases;
  return usual * (place == 0 ? std::pow(10, cycle % kPhases) : std::pow(0.3, place));
}

void Solver::iterate(double gamma, int count, const Runtime& lent) {
  const Runtime alone{1, lent.poll, lent.vector_bytes};
  const Runtime& runtime = problem_->loss.size() > kManyCells ? lent : alone;
  with_iterate([&](auto& state) {
    for (int step = 0; step < count; ++step, ++steps_taken_) {
      if (state.has_momentum()) {
        state.step_with_momentum(runtime);
      } else {
        state.step_without_momentum(pace(gamma), runtime);
      }
      runtime.poll();
    }
  });
}

Solution Solver::solve(double gamma, double tol, const Runtime& runtime, double rival) {
  // What contraction has fixed counts for little, so that a small problem is still solved well.
  const auto allowed = [&](double objective) {
    const double scale = objective - 0.99 * problem_->loss.offset();
    return tol * std::max(scale, kSmallestObjective);
  };
  const auto goal = [&](double objective) {
    return std::min(objective, rival) - allowed(std::min(objective, rival));
  };
  const auto restart = [&](auto& state) { state.restart(gamma, runtime); };
  with_iterate(restart);
  steps_taken_ = 0;
  Progress progress;
  double bound = 0;
  const bool is_rough = tol > settings_.tol;
  while (true) {
    // A look at the gap costs a few iterations.
    const int run = std::max(10, steps_taken_ / 4);
    iterate(gamma, std::min(run, settings_.max_iter - steps_taken_), runtime);
    DualPoint point = with_iterate([&](auto& state) { return state.dual_point(runtime); });
    // A few fusions would cost several copies of the array, and a rough answer can do without.
    if (is_rough && !problem_->loss.is_contracted() &&
        4 * point.partition.blocks() > 3 * problem_->loss.size()) {
      point.partition = Partition::finest(problem_->shape);
    }
    Solution solution = evaluate(*problem_, gamma, point, goal, runtime);
    const double best = std::min(solution.objective, rival);
    solution.bound = bound = std::max(bound, solution.bound);
    solution.iterations = steps_taken_;
    solution.converged = solution.bound >= goal(best);
    if (solution.converged || steps_taken_ >= settings_.max_iter) return solution;

    with_iterate([&](auto& state) { state.reuse(std::move(point.flow)); });
    if (single_ && progress.has_stalled(steps_taken_, best - solution.bound)) {
      double_ = std::make_unique<Iterate<double>>(std::move(*single_), runtime);
      single_.reset();
      with_iterate(restart);
    }
  }
}

}  // namespace coco
