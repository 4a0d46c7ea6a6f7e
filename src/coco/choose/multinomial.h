// Mixtures of multinomial distributions.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

struct Multinomials {
  Eigen::MatrixXd shares;    // Logarithms, with a row per cluster.
  Eigen::RowVectorXd sizes;  // Logarithms of the clusters' shares of the slices.
  double bic = HUGE_VAL;
};

// Runs the EM algorithm from each of `starts`, and returns the mixture of least BIC. `counts` has a
// row per slice.
Multinomials best_multinomials(const Eigen::MatrixXd& counts, const std::vector<Labels>& starts,
                               const Runtime& runtime);

}  // namespace coco
