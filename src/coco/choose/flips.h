// The strongest pattern in a table of residuals, and in the same residuals with random signs.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "coco/base/graph.h"

namespace coco {

// Directions that were taken out of every fibre along one of the other modes. The columns of a
// table run through `inner` slices before that mode's next one.
struct Lost {
  Index inner = 1;
  Eigen::MatrixXd basis;
};

// Random signs keep each cell's size, and so its noise level, its tails and the missing cells. They
// destroy whatever cells have in common. Every draw then loses the directions that the data lost.
class SignFlips {
 public:
  // `cells` has a row per slice, and NaN where missing. Each column loses its multiple of the first
  // column of `rows` within every cluster of `labels`, has its far cells pulled in, and is brought
  // to length 1. It also loses its multiples of any further columns of `rows`.
  SignFlips(const Eigen::MatrixXd& cells, Labels labels, const Eigen::MatrixXd& rows,
            std::vector<Lost> columns);

  // The leading singular value's share of the sum of squares. Draw 0 keeps the signs as they are.
  double leading_share(std::uint64_t draw, int vector_bytes) const;

 private:
  void remove_means(Eigen::MatrixXf& cells) const;
  void remove_lost(Eigen::MatrixXf& cells) const;

  Eigen::MatrixXf cells_;
  Labels labels_;
  Eigen::VectorXf rows_;       // Of length 1 in each cluster.
  Eigen::MatrixXf more_rows_;  // Orthonormal, as are the bases below.
  std::vector<Lost> columns_;
};

}  // namespace coco
