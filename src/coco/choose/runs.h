// The best division of a sequence into runs.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

// For each count from 1 to `most`, the runs with the least sum of squares about their means.
// `sums` has a row for each piece of the sequence, with the total of its `sizes` slices. Takes time
// in proportion to pieces^2 (columns + most).
std::vector<Labels> best_runs(const Eigen::MatrixXd& sums, const std::vector<double>& sizes,
                              Index most, const Runtime& runtime);

}  // namespace coco
