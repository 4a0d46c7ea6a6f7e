// Values, minimisers and duals of the squared and Huber losses.
#include "coco/solve/loss.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coco/base/moments.h"

namespace coco {
namespace {

// Halves the exponent of a wide bracket, which one wild cell can stretch to 1e300.
double middle(double low, double high) {
  return std::clamp(std::sinh((std::asinh(low) + std::asinh(high)) / 2), low, high);
}

}  // namespace

Loss::Loss(const TensorView& x, double threshold, const Runtime& runtime)
    : threshold_(threshold), size_(x.size()), mean_(x.cells) {
  Extent all = extent(x, runtime);
  if (all.observed < size()) {
    const auto filled = [](double value) { return std::isnan(value) ? 0 : value; };
    all = all + Extent{0, 0, 0};
    observed_share_ = static_cast<double>(all.observed) / static_cast<double>(size());
    observed_.resize(size());
    for (Index cell = 0; cell < size(); ++cell) observed_[cell] = std::isnan(x[cell]) ? 0 : 1;
    Cells means(size());
    std::transform(x.cells, x.cells + size(), means.begin(), filled);
    keep_means(std::move(means));
  }
  lowest_ = all.lowest;
  highest_ = all.highest;
  if (is_squared()) return;
  first_value_.push_back(0);
  for (Index cell = 0; cell < size(); ++cell) {
    if (!std::isnan(x[cell])) values_.push_back(x[cell]);
    first_value_.push_back(length(values_));
  }
}

Loss::Loss(const TensorView& means, Cells cells, const TensorView& observed, double squares)
    : Loss(means, HUGE_VAL, Runtime{}) {
  offset_ = squares / 2;
  cells_ = std::move(cells);
  observed_.assign(observed.cells, observed.cells + size());
  observed_share_ = std::accumulate(observed_.begin(), observed_.end(), 0.0) /
                    std::accumulate(cells_.begin(), cells_.end(), 0.0);
  if (observed_ == cells_) observed_.clear();
}

void Loss::keep_means(Cells means) {
  size_ = length(means);
  own_means_ = std::make_shared<const Cells>(std::move(means));
  mean_ = own_means_->data();
}

Loss Loss::contract(const Partition& partition, Cells cells, const Runtime& runtime) const {
  Loss out;
  out.threshold_ = threshold_;
  out.lowest_ = lowest_;
  out.highest_ = highest_;
  out.observed_share_ = observed_share_;
  out.cells_ = std::move(cells);
  if (!observed_.empty()) {
    out.observed_ = partition.totals(runtime, [&](Index b) { return observed_[b]; });
  }
  Cells means = partition.totals(runtime, [&](Index b) { return observed(b) * mean_[b]; });
  runtime.for_cells(length(means), [&](Index b) {
    if (out.observed(b) > 0) means[b] /= out.observed(b);
  });
  out.keep_means(std::move(means));

  if (is_squared()) {
    out.offset_ = offset_ + partition.sum(runtime, [&](Index fine, Index coarse) {
      return block_value(fine, out.mean_[coarse]);
    });
    return out;
  }
  out.first_value_.push_back(0);
  for (Index b = 0; b < out.size(); ++b) {
    out.first_value_.push_back(out.first_value_[b] + static_cast<Index>(out.observed(b)));
  }
  std::vector<Index> next = out.first_value_;
  out.values_.resize(values_.size());
  partition.for_each(runtime, [&](Index fine, Index coarse) {
    for (Index v = first_value_[fine]; v < first_value_[fine + 1]; ++v) {
      out.values_[next[coarse]++] = values_[v];
    }
  });
  return out;
}

inline double Loss::block_value(Index block, double centre) const {
  if (is_squared()) return observed(block) * (centre - mean_[block]) * (centre - mean_[block]) / 2;
  double total = 0;
  for (Index v = first_value_[block]; v < first_value_[block + 1]; ++v) {
    const double error = std::abs(centre - values_[v]);
    const double quadratic = std::min(error, threshold_);
    total += quadratic * (error - quadratic / 2);
  }
  return total;
}

Loss::Derivatives Loss::huber_derivatives(Index block, double centre) const {
  double slope = 0;
  Index inside = 0;
  for (Index v = first_value_[block]; v < first_value_[block + 1]; ++v) {
    const double error = centre - values_[v];
    slope += std::min(std::max(error, -threshold_), threshold_);
    inside += static_cast<Index>(std::abs(error) < threshold_);
  }
  return {slope, static_cast<double>(inside)};
}

// The slope is piecewise linear, so Newton's method, kept inside a bracket, ends exactly.
double Loss::huber_minimiser(Index block, const Model& model) const {
  const double count = observed(block);
  const double most = count * threshold_;
  double low = lowest_;
  double high = highest_;
  if (model.stiffness > 0) {
    low = clamp(model.anchor - (model.tilt + most) / model.stiffness);
    high = clamp(model.anchor - (model.tilt - most) / model.stiffness);
  } else if (std::abs(model.tilt) >= most) {
    return model.tilt > 0 ? low : high;
  }
  if (count <= 1) return std::clamp(squared_minimiser(block, model), low, high);
  double centre = std::clamp(model.anchor, low, high);
  for (int step = 0; step < 200; ++step) {
    const Derivatives at = huber_derivatives(block, centre);
    const double slope = at.slope + model.tilt + model.stiffness * (centre - model.anchor);
    const double curvature = at.curvature + model.stiffness;
    if (std::abs(slope) <= 1e-14 * most) break;
    (slope > 0 ? high : low) = centre;
    double next = curvature > 0 ? centre - slope / curvature : low;
    if (next == centre && curvature > 0) break;
    if (next <= low || next >= high) next = middle(low, high);
    if (next == centre) break;
    centre = next;
  }
  return centre;
}

Cells Loss::start(const Runtime& runtime) const {
  const double farthest = is_squared() ? HUGE_VAL : 4;
  Cells centres(size());
  runtime.for_cells(size(),
                    [&](Index b) { centres[b] = std::clamp(mean_[b], -farthest, farthest); });
  return centres;
}

double Loss::value(const Cells& centres, const Runtime& runtime) const {
  return offset_ + runtime.sum(size(), [&](Index begin, Index end) {
    double total = 0;
    for (Index b = begin; b < end; ++b) total += block_value(b, centres[b]);
    return total;
  });
}

double Loss::dual(const Cells& flow, const Runtime& runtime, Cells* minimiser) const {
  if (minimiser != nullptr) minimiser->resize(size());
  return offset_ + runtime.sum(size(), [&](Index begin, Index end) {
    double total = 0;
    if (is_plain()) {
      for (Index b = begin; b < end; ++b) total += cells(b) * flow[b] * (mean_[b] - flow[b] / 2);
      for (Index b = begin; minimiser != nullptr && b < end; ++b)
        (*minimiser)[b] = mean_[b] - flow[b];
      return total;
    }
    for (Index b = begin; b < end; ++b) {
      const double tilt = cells(b) * flow[b];
      const double centre = minimise(b, {tilt, 0, mean_[b]});
      total += block_value(b, centre) + tilt * centre;
      if (minimiser != nullptr) (*minimiser)[b] = centre;
    }
    return total;
  });
}

}  // namespace coco
