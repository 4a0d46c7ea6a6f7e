// Solutions for increasing gamma, each on the array that the one before it contracted.
#pragma once

#include <memory>
#include <optional>

#include "coco/solve/solver.h"

namespace coco {

// Solutions are given on the slices of the whole array.
class Path {
 public:
  Path(Problem whole, const Settings& settings);

  const Problem& whole() const { return whole_; }
  const Settings& settings() const { return settings_; }

  // Solves at `gamma` to a gap of `tol`, keeping fused what has been accepted. The bound holds
  // under that restriction. Any gamma above the last accepted one may be tried, in any order.
  const Solution& attempt(double gamma, double tol, const Runtime& runtime);

  // Has the last attempt fused every edge?
  bool is_exhausted() const;

  // Makes the last attempt's fusions permanent.
  void accept(const Runtime& runtime);

  // Until some are, bounds hold on the whole array.
  bool has_contracted() const { return contracted_.has_value(); }

 private:
  const Problem& problem() const { return contracted_ ? *contracted_ : whole_; }

  Problem whole_;
  Settings settings_;
  Partition accepted_;
  std::optional<Problem> contracted_;
  std::unique_ptr<Solver> solver_;
  Solution last_;
  Partition last_fusions_;  // On the slices of problem().
  double last_gamma_ = 0;
};

// Solves at `gamma` with a bound that holds on the whole array. `guess` only saves time: if its
// clusters should split, they do.
Solution certify(const Problem& whole, double gamma, const Partition& guess,
                 const Settings& settings, const Runtime& runtime);

}  // namespace coco
