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

// Says when to look at the gap, which costs a few iterations, and when it has stopped falling.
class Schedule {
 public:
  static constexpr int kFirstRun = 10;

  // `excess` is the gap as a multiple of the tolerance. Aims at where its present rate of decay
  // would bring it to 1. At first, the gap is taken to fall with the cube of the iterations.
  int next_run(int iterations, double excess) {
    if (iterations == 0) return kFirstRun;
    const double rate = last_iterations_ == 0
                            ? 3.0 / iterations
                            : std::log(last_excess_ / excess) / (iterations - last_iterations_);
    const double longest = std::max(15.0, iterations / 2.0);
    const double run = rate > 0 && std::isfinite(rate) ? std::log(excess) / rate + 1 : longest;
    has_halved_ = 2 * excess < last_excess_;
    last_excess_ = excess;
    last_iterations_ = iterations;
    if (excess < best_excess_ / 2) {
      best_excess_ = excess;
      best_iterations_ = iterations;
    }
    return static_cast<int>(std::clamp(run, std::max(4.0, iterations / 10.0), longest));
  }

  bool has_halved() const { return has_halved_; }
  bool has_stalled() const { return last_iterations_ > 2 * best_iterations_ + 50; }

 private:
  double last_excess_ = HUGE_VAL;
  double best_excess_ = HUGE_VAL;
  int last_iterations_ = 0;
  int best_iterations_ = 0;
  bool has_halved_ = true;  // In the last run.
};

}  // namespace

double relative_gap(const Solution& solution) {
  return std::max(solution.objective - solution.bound, 0.0) /
         std::max(solution.objective, kSmallestObjective);
}

Solver::Solver(const Problem& problem, const Settings& settings, const Runtime& runtime)
    : problem_(&problem), settings_(settings) {
  if (!problem.loss.is_plain()) fusion_scale_ = problem.fusion_scale(runtime);
  if (problem.loss.size() > kManyCells) release_free_pages();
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

void Solver::hold(Index mode) {
  with_iterate([&](auto& state) {
    if (state.has_momentum()) state.rota()[mode] = Duty::kHeld;
  });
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
  constexpr int kWeakPeriod = 8;
  const Runtime alone{1, lent.poll, lent.vector_bytes};
  const Runtime& runtime = problem_->loss.size() > kManyCells ? lent : alone;
  with_iterate([&](auto& state) {
    for (int left = count - 1; left >= 0; --left, ++steps_taken_) {
      if (state.has_momentum()) {
        state.step_with_momentum(runtime);
        if (left % kWeakPeriod == 0) state.step_weak_modes(runtime);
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
  // Modes are held where the others have much slack, and then a repair alone may do.
  const bool holds = with_iterate([](auto& state) { return state.rota().count(Duty::kHeld) > 0; });
  const auto restart = [&](auto& state) { state.restart(gamma, runtime); };
  const auto catch_up = [&](auto& state) { state.catch_up(runtime); };
  with_iterate(restart);
  if (!holds) with_iterate(catch_up);
  steps_taken_ = 0;
  Schedule schedule;
  double bound = 0;
  const bool is_rough = tol > settings_.tol;
  for (int run = holds ? 0 : (is_rough ? 6 : Schedule::kFirstRun);;) {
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
    run = schedule.next_run(steps_taken_, (best - solution.bound) / allowed(best));
    if (!schedule.has_halved()) {
      with_iterate([](auto& state) { state.rota().move(Duty::kHeld, Duty::kJoining); });
    }
    if (single_ && schedule.has_stalled()) {
      double_ = std::make_unique<Iterate<double>>(std::move(*single_), runtime);
      single_.reset();
      run = 2 * Schedule::kFirstRun;  // Often little more than rounding was in the way.
      with_iterate(restart);
      with_iterate(catch_up);
    }
  }
}

}  // namespace coco
