// How the rows of a table of counts depart from what its totals predict.
#pragma once

#include <Eigen/Core>

namespace coco {

// Turns the `counts` into their residuals, with each column in units of its Poisson noise, and each
// row of length 1 or 0. A missing cell becomes 0.
void profile_residuals(Eigen::Ref<Eigen::MatrixXd> counts);

}  // namespace coco
