// How the rows of a table of counts depart from what its totals predict.
#pragma once

#include <Eigen/Core>

#include "coco/base/runtime.h"

namespace coco {

struct ProfileSquares {
  Eigen::ArrayXd rows;     // Before each is scaled to length 1.
  Eigen::ArrayXd columns;  // After that.
};

// Writes the residuals of the `counts`, with each column in units of its Poisson noise, and each
// row of length 1 or 0. A missing cell becomes 0. Returns their sums of squares.
ProfileSquares profile_residuals(const Eigen::Ref<const Eigen::MatrixXd>& counts,
                                 Eigen::Ref<Eigen::MatrixXd> residuals, const Runtime& runtime);

}  // namespace coco
