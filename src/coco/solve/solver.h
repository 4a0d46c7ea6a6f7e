// Iterates on one problem until the duality gap is small.
#pragma once

#include <memory>

#include "coco/solve/certificate.h"

namespace coco {

// In a smaller problem, passing slices between the cores' caches costs more than threads gain.
constexpr Index kManyCells = 100000;

struct Settings {
  double tol = 1e-6;
  int max_iter = 0;
  bool accelerate = true;
  bool contract = true;
};

template <class T>
class Iterate;

// Keeps its dual variables between calls, so each gamma starts from the last. Large problems
// iterate in single precision, which halves time and memory, for as long as that makes progress.
// The gap is always computed in double precision.
class Solver {
 public:
  // `problem` must outlive this.
  Solver(const Problem& problem, const Settings& settings, const Runtime& runtime);
  ~Solver();

  const Problem& problem() const { return *problem_; }
  const Settings& settings() const { return settings_; }

  // Before the first solve: start from `u`, a solution at `gamma`.
  void start_from(Cells u, double gamma, const Runtime& runtime);

  ModeDuals release(Index mode, const Runtime& runtime);

  // After start_from(): takes one mode's duals from the problem contracted by `others`, which
  // leaves that mode whole.
  void adopt(Index mode, const ModeDuals& duals, const Partition& others, const Runtime& runtime);

  // Stops at a relative gap of `tol`, or once the bound certifies `rival`, an objective reached by
  // other means.
  Solution solve(double gamma, double tol, const Runtime& runtime, double rival = HUGE_VAL);

 private:
  template <class Action>
  auto with_iterate(const Action& action);
  void iterate(double gamma, int count, const Runtime& lent);
  double pace(double gamma) const;

  const Problem* problem_;
  Settings settings_;
  double fusion_scale_ = 0;
  int steps_taken_ = 0;  // At the present gamma.
  std::unique_ptr<Iterate<float>> single_;
  std::unique_ptr<Iterate<double>> double_;
};

// Relative to the objective, or to the rounding in it if that is all there is.
double relative_gap(const Solution& solution);

}  // namespace coco
