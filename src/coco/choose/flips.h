// The strongest pattern in a table of residuals, and in the same residuals with random signs.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "coco/base/graph.h"

namespace coco {

// Directions that were taken out of every fibre along one mode. The cells of a table, row after
// row, run through `inner` places before that mode's next slice.
struct Design {
  Index inner = 1;
  Eigen::MatrixXd basis;
};

// A table with a row per slice, and the directions that its noise has lost.
struct NoiseTable {
  Eigen::MatrixXd cells;    // NaN where missing.
  Eigen::MatrixXd slopes;   // How far each cell moves when the level of its column, or row, does.
  bool is_centred = false;  // Has each row lost its level too?
  std::vector<Design> designs;
  Labels variables;  // Columns with one label, such as a factor's indicators, flip together.
};

// Random signs keep each cell's size, and so its noise level, its tails and the missing cells. They
// destroy whatever cells have in common. Every draw then loses the directions that the data lost.
class SignFlips {
 public:
  // Each column loses its level within every cluster of `labels`, has its cells pulled in to
  // `farthest` standard deviations, and is brought to length 1.
  SignFlips(const NoiseTable& residuals, Labels labels, double farthest);

  // The leading singular value's share of the sum of squares. Draw 0 keeps the signs as they are.
  double leading_share(std::uint64_t draw, int vector_bytes) const;

 private:
  void remove_lost(Eigen::MatrixXf& cells) const;

  // A column for each slice, so that work on every fibre runs along the memory.
  Eigen::MatrixXf cells_;
  Eigen::MatrixXf slopes_;   // Zero where missing.
  Eigen::MatrixXf squares_;  // Of the slopes, by cluster.
  Labels labels_;
  Labels variables_;
  bool is_centred_;
  std::vector<Design> designs_;  // Orthonormal.
};

}  // namespace coco
