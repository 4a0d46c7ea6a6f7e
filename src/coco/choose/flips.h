// The strongest pattern in a table of residuals, and in the same residuals with random signs.
#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "coco/base/graph.h"

namespace coco {

// Random signs keep each cell's size, and so its noise level, its tails and the missing cells. They
// destroy whatever cells have in common.
class SignFlips {
 public:
  // `cells` has a row per slice, and NaN where missing. Each column loses its multiple of `rows`
  // within every cluster of `labels`, has its far cells pulled in, and is brought to length 1. Each
  // row loses its multiple of `columns`, unless that is empty.
  SignFlips(const Eigen::MatrixXd& cells, Labels labels, const Eigen::VectorXd& rows,
            const Eigen::VectorXd& columns);

  // The leading singular value's share of the sum of squares. Draw 0 keeps the signs as they are.
  double leading_share(std::uint64_t draw, int vector_bytes) const;

 private:
  void remove_means(Eigen::MatrixXf& cells) const;

  Eigen::MatrixXf cells_;
  Labels labels_;
  Eigen::VectorXf rows_;     // Of length 1 in each cluster.
  Eigen::VectorXf columns_;  // Of length 1.
};

}  // namespace coco
