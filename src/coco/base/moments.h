// The mean and spread of an array's observed cells.
#pragma once

#include <cmath>

#include "coco/base/runtime.h"

namespace coco {

struct Moments {
  double mean = 0;
  double deviation = 0;  // Root mean square about the mean; exactly zero for a constant.
};

// Safe from overflow and underflow at any magnitude. Some cell must be observed.
inline Moments moments(const TensorView& x, const Runtime& runtime) {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double count = 0;
  for (Index cell = 0, size = x.size(); cell < size; ++cell) {
    lowest = std::min(lowest, x[cell]);
    highest = std::max(highest, x[cell]);
    count += std::isnan(x[cell]) ? 0 : 1;
  }
  if (lowest == highest) return {lowest, 0};
  const double middle = lowest / 2 + highest / 2;
  const double unit = std::max(highest - middle, middle - lowest);
  const auto average = [&](const auto& term) {
    return runtime.sum(x.size(), [&](Index begin, Index end) {
      double total = 0;
      for (Index cell = begin; cell < end; ++cell) {
        total += std::isnan(x[cell]) ? 0 : term((x[cell] - middle) / unit);
      }
      return total;
    }) / count;
  };
  const double mean = average([](double value) { return value; });
  const double variance = average([&](double value) { return (value - mean) * (value - mean); });
  return {middle + unit * mean, unit * std::sqrt(variance)};
}

}  // namespace coco
