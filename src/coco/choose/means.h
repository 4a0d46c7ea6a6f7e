// K-means for one count after another.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

// Splits the cluster that gains most, across its leading direction, and then moves each point to
// the nearest mean until none moves. `points` has a column per slice. The result has one cluster
// more, if there are that many distinct points.
Labels add_mean(const Eigen::MatrixXd& points, Labels labels, const Runtime& runtime);

}  // namespace coco
