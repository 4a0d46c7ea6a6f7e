// The data's part of the objective, as a function of one value per block of cells.
#pragma once

#include <cmath>
#include <limits>
#include <memory>

#include "coco/base/partition.h"

namespace coco {

// Half the squared error, or Huber's loss, over the observed cells.
class Loss {
 public:
  // One block per cell. An infinite threshold gives the squared loss. `x` must outlive this.
  Loss(const TensorView& x, double threshold, const Runtime& runtime);

  // The squared loss from the `means` of blocks, each of some number of `cells`, of which some are
  // `observed`. `squares` is the sum of squares about those means.
  Loss(const TensorView& means, Cells cells, const TensorView& observed, double squares);

  // The same loss for arrays that are constant on the blocks of `partition`, which have these
  // numbers of `cells`.
  Loss contract(const Partition& partition, Cells cells, const Runtime& runtime) const;

  Index size() const { return size_; }
  // Squared with no cell missing, which makes the dual smooth.
  bool is_plain() const { return observed_.empty() && is_squared(); }
  double observed_share() const { return observed_share_; }

  double cells(Index block) const { return cells_.empty() ? 1 : cells_[block]; }
  double observed(Index block) const { return observed_.empty() ? cells(block) : observed_[block]; }
  double mean(Index block) const { return mean_[block]; }
  bool is_contracted() const { return !cells_.empty(); }

  // Some minimiser of the whole objective lies within the range of the data, because clamping
  // raises neither the loss nor any difference between slices.
  double clamp(double value) const { return std::clamp(value, lowest_, highest_); }

  // The part of every value that no choice of centres can lower.
  double offset() const { return offset_; }
  double value(const Cells& centres, const Runtime& runtime) const;

  struct Derivatives {
    double slope = 0;
    double curvature = 0;
  };
  Derivatives derivatives(Index block, double centre) const {
    if (!is_squared()) return huber_derivatives(block, centre);
    return {observed(block) * (centre - mean_[block]), observed(block)};
  }

  // Where to start iterating: the means, but for outliers, which Huber's loss may well release.
  // The data must be standardised.
  Cells start(const Runtime& runtime) const;

  // A proximal step of length `pace` from `centre`, on loss(u) + <flow, u>.
  double descend(Index block, double centre, double flow, double pace) const {
    return minimise(block, {cells(block) * flow, cells(block) / pace, centre});
  }

  // The dual function: the least value of loss(u) + <flow, u>, where `flow` holds a value per
  // cell of each block. Writes the minimiser to `minimiser` if that is given, which may be `flow`.
  double dual(const Cells& flow, const Runtime& runtime, Cells* minimiser = nullptr) const;

 private:
  Loss() = default;
  void keep_means(Cells means);
  bool is_squared() const { return std::isinf(threshold_); }
  double block_value(Index block, double centre) const;
  Derivatives huber_derivatives(Index block, double centre) const;

  // These minimise a block's loss + tilt * u + stiffness / 2 * (u - anchor)^2, over the data's
  // range.
  struct Model {
    double tilt;
    double stiffness;
    double anchor;
  };
  double minimise(Index block, const Model& model) const {
    return is_squared() ? squared_minimiser(block, model) : huber_minimiser(block, model);
  }
  double squared_minimiser(Index block, const Model& model) const {
    const double slope = observed(block) * (model.anchor - mean_[block]) + model.tilt;
    const double curvature = observed(block) + model.stiffness;
    if (curvature == 0) return slope > 0 ? lowest_ : highest_;
    return clamp(model.anchor - slope / curvature);
  }
  double huber_minimiser(Index block, const Model& model) const;

  double threshold_ = std::numeric_limits<double>::infinity();
  double lowest_ = 0;
  double highest_ = 0;
  double observed_share_ = 1;
  double offset_ = 0;
  Index size_ = 0;
  // Of the observed cells; 0 if there are none. Borrowed from a complete array, or else kept here.
  const double* mean_ = nullptr;
  std::shared_ptr<const Cells> own_means_;
  Cells cells_;     // Empty while every block is one cell.
  Cells observed_;  // Empty if no cell is missing.
  // Huber's loss has no summary: it keeps the observed cells, block after block.
  Cells values_;
  std::vector<Index> first_value_;
};

}  // namespace coco
