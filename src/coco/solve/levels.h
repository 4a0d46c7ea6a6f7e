// The convex path of one mode alone.
#pragma once

#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

// A partition, and the first and the last gamma at which the path was seen to have it.
struct Level {
  Labels labels;
  double first;
  double last;
};

// How closely a path is followed: the gap and the iterations of each solve, and the factors between
// its gammas while clusters are many, and once they are few.
struct Pace {
  double tol = 0;
  int max_iter = 0;
  double long_stride = 0;
  double short_stride = 0;
};

// The nested partitions of `points`, which has a row per slice, from before most fusions until
// nothing is left to fuse or there are no more than `fewest` clusters. A slice stands for as many
// as its entry of `sizes`. The points should have a spread of about 1.
std::vector<Level> fusion_levels(const TensorView& points, const std::vector<double>& sizes,
                                 const Graph& graph, Index fewest, const Pace& pace,
                                 const Runtime& runtime);

}  // namespace coco
