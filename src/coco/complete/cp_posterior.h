// The variational posterior of a CP model, and the coordinate updates that improve it.
#pragma once

#include <vector>

#include "coco/base/runtime.h"
#include "coco/base/tensor.h"
#include "coco/complete/cell_list.h"

namespace coco {

struct CpData {
  Shape shape;
  CellList observed;
  std::vector<double> values;  // of the observed cells, with mean 0 and mean square 1
  // When most cells are observed, a sum over them is quicker as all cells less the missing ones.
  bool mostly_observed = false;
  CellList missing;  // listed only if mostly_observed
  // Empty, or one for each observed cell, with mean 1. The means above are then weighted, and no
  // cell counts as missing.
  std::vector<double> weights;

  double weight(Index cell) const { return weights.empty() ? 1 : weights[cell]; }
};

// An independent normal distribution for each row of each factor, and an intercept.
class CpPosterior {
 public:
  // Starts at rank 0. Both arguments must outlive the posterior.
  CpPosterior(const CpData& data, const Runtime& runtime);

  Index rank() const { return means_[0].width(); }
  const Factors& means() const { return means_; }
  double intercept() const { return intercept_; }

  // Appends the only column of `component`, which must not be zero in any mode.
  void add(const Factors& component);

  // A small variance keeps the next sweep from shrinking away components that have yet to fit.
  void assume_noise(double variance) { noise_ = variance; }

  // Updates every mode once. Returns twice the free energy, up to a constant.
  double sweep();

 private:
  SliceTable summed_moments(Index mode) const;
  double update(Index mode);
  void balance();

  const CpData& data_;
  const Runtime& runtime_;
  std::vector<double> weighted_values_;  // empty without weights
  Factors means_;
  Factors moments_;  // per row z, the lower triangle of the expectation of (1, z)(1, z)'
  double intercept_ = 0;
  double noise_ = 1;  // a variance
};

}  // namespace coco
