// The range, mean and spread of an array's observed cells.
#pragma once

#include <cmath>

#include "coco/base/runtime.h"

namespace coco {

struct Extent {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  Index observed = 0;

  Extent operator+(const Extent& other) const {
    return {std::min(lowest, other.lowest), std::max(highest, other.highest),
            observed + other.observed};
  }
};

inline Extent extent(const TensorView& x, const Runtime& runtime) {
  return runtime.sum(x.size(), [&](Index begin, Index end) {
    Extent part;
    for (Index cell = begin; cell < end; ++cell) {
      part = part + Extent{x[cell], x[cell], std::isnan(x[cell]) ? 0 : 1};
    }
    return part;
  });
}

struct Moments {
  Index observed = 0;
  double mean = 0;
  double deviation = 0;  // Root mean square about the mean; exactly zero for a constant.
};

// Safe from overflow and underflow at any magnitude. Some cell must be observed.
inline Moments moments(const TensorView& x, const Runtime& runtime) {
  const Extent all = extent(x, runtime);
  if (all.lowest == all.highest) return {all.observed, all.lowest, 0};
  const double middle = all.lowest / 2 + all.highest / 2;
  const double unit = std::max(all.highest - middle, middle - all.lowest);
  const auto average = [&](const auto& term) {
    return runtime.sum(x.size(), [&](Index begin, Index end) {
      double total = 0;
      for (Index cell = begin; cell < end; ++cell) {
        total += std::isnan(x[cell]) ? 0 : term((x[cell] - middle) / unit);
      }
      return total;
    }) / static_cast<double>(all.observed);
  };
  const double mean = average([](double value) { return value; });
  const double variance = average([&](double value) { return (value - mean) * (value - mean); });
  return {all.observed, middle + unit * mean, unit * std::sqrt(variance)};
}

}  // namespace coco
