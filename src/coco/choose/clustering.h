// One mode's clusters, scored with the other modes' clusters held fixed.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "coco/base/graph.h"

namespace coco {

struct Slices;

// A set of slices, summed over each block of the other modes (a column).
struct Group {
  Eigen::ArrayXd sums;
  Eigen::ArrayXd counts;  // Of observed cells.
  double slices = 0;

  explicit Group(Index columns) : sums(Eigen::ArrayXd::Zero(columns)), counts(sums) {}
  void add(const Group& other);
  void add(const Slices& from, Index slice, double sign = 1);
};

// What a cluster adds to the score. Terms add up over clusters.
struct Terms {
  double explained = 0;  // Sum of squares, by the block means.
  double blocks = 0;     // That have an observed cell.
  double order = 0;      // size * log(size): the entropy, but for sign and a constant.

  Terms() = default;
  explicit Terms(const Group& group);
  Terms operator+(Terms other) const;
  Terms operator-(Terms other) const;
};

// Each slice's sums and counts, one slice after another.
struct Slices {
  Eigen::ArrayXXd sums;
  Eigen::ArrayXXd counts;  // Of one slice only, if all have the same.
  double squares = 0;      // Of all observed cells.
  double observed = 0;

  Index size() const { return sums.cols(); }
  Index columns() const { return sums.rows(); }
  bool is_even() const { return counts.cols() == 1; }
  auto counts_of(Index slice) const { return counts.col(is_even() ? 0 : slice); }

  // Residual variance, kept above the rounding error of the subtraction.
  double variance(const Terms& terms) const {
    return std::max(squares - terms.explained, 1e-12 * squares) / observed;
  }

  // n log(RSS / n) + df log n + 2 * slices * entropy of the cluster sizes. This falls without
  // limit as RSS nears zero, so a model with df > n / 2 scores worse than any without.
  double score(const Terms& terms) const;
};

struct Clustering {
  Labels labels;
  std::vector<Group> clusters;
  Terms terms;
  double score = 0;

  Clustering(const Slices& slices, const Labels& any_labels);
  // From `old`, by moving slices among its clusters. Reads the sums of those slices only.
  Clustering(const Slices& slices, Clustering old, const Labels& moved);
  Index size() const { return length(clusters); }

 private:
  void add_up(const Slices& slices);
};

}  // namespace coco
