// Eigenvalues and a few eigenvectors of a Gram matrix.
#pragma once

#include <Eigen/Core>

namespace coco {

struct Eigenpairs {
  Eigen::VectorXd values;   // All, decreasing.
  Eigen::MatrixXd vectors;  // Of the first.
};

// Reads the lower triangle.
Eigenpairs leading_eigenpairs(const Eigen::MatrixXd& gram, Eigen::Index vectors);

}  // namespace coco
