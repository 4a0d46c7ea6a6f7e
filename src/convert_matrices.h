// Matrices between R and Eigen.
#pragma once

#include <Eigen/Core>

#include "convert.h"

inline Eigen::MatrixXd as_matrix(const Rcpp::NumericMatrix& x) {
  return Eigen::MatrixXd::Map(x.begin(), x.nrow(), x.ncol());
}

inline Rcpp::NumericMatrix wrap_matrix(const Eigen::MatrixXd& matrix) {
  return {static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.data()};
}
