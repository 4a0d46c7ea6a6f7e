// The coordinate updates of variational Bayes.
#include "coco/complete/cp_posterior.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace coco {
namespace {

// Keeps the systems well conditioned on data without noise.
constexpr double kMinNoise = 1e-9;

// Where a row of moments keeps E[z_r z_s] for s <= r, and E[z_r]. Its first entry is 1. A higher
// rank only appends entries.
Index first_moment(Index r) { return (r + 1) * (r + 2) / 2; }
Index second_moment(Index r, Index s) { return first_moment(r) + s + 1; }
Index moment_count(Index rank) { return first_moment(rank); }

double dot(const double* a, const double* b, Index size) {
  return std::inner_product(a, a + size, b, 0.0);
}

std::vector<double> column_sums(const SliceTable& table) {
  std::vector<double> sums(table.width());
  for (Index i = 0; i < table.slices(); ++i) {
    for (Index c = 0; c < table.width(); ++c) sums[c] += table[i][c];
  }
  return sums;
}

// Inverts a positive definite matrix in place, and returns the log determinant that it had.
double invert(SliceTable& a) {
  double log_determinant = 0;
  for (Index k = 0; k < a.width(); ++k) {
    const double pivot = a[k][k];
    log_determinant += std::log(pivot);
    a[k][k] = 1;
    for (Index s = 0; s < a.width(); ++s) a[k][s] /= pivot;
    for (Index r = 0; r < a.width(); ++r) {
      if (r == k) continue;
      const double multiple = std::exchange(a[r][k], 0.0);
      for (Index s = 0; s < a.width(); ++s) a[r][s] -= multiple * a[k][s];
    }
  }
  return log_determinant;
}

// The sum over rows of E[(z - centre)(z - centre)'], from the column sums of their moments.
SliceTable scatter_about(const std::vector<double>& centre, const std::vector<double>& sums) {
  SliceTable scatter(length(centre), length(centre));
  for (Index r = 0; r < length(centre); ++r) {
    for (Index s = 0; s <= r; ++s) {
      scatter[r][s] = scatter[s][r] = sums[second_moment(r, s)] + sums[0] * centre[r] * centre[s] -
                                      centre[r] * sums[first_moment(s)] -
                                      centre[s] * sums[first_moment(r)];
    }
  }
  return scatter;
}

// The normal distribution from which one mode's rows are taken to be drawn.
struct RowPrior {
  std::vector<double> mean;
  SliceTable precision;
  double log_determinant = 0;  // of the covariance

  // One imagined row with uncorrelated entries keeps the covariance of a short mode invertible.
  RowPrior(const SliceTable& moments, Index rank) : mean(rank) {
    const std::vector<double> sums = column_sums(moments);
    for (Index r = 0; r < rank; ++r) mean[r] = sums[first_moment(r)] / sums[0];
    precision = scatter_about(mean, sums);
    for (Index r = 0; r < rank; ++r) {
      precision[r][r] += sums[second_moment(r, r)] / sums[0];
      for (Index s = 0; s < rank; ++s) precision[r][s] /= sums[0] + 1;
    }
    log_determinant = invert(precision);
  }

  // Twice the rows' expected negative log density, less the constant in their entropy.
  double cost(const SliceTable& moments) const {
    const Index rank = length(mean);
    const SliceTable scatter = scatter_about(mean, column_sums(moments));
    double total =
        static_cast<double>(moments.slices()) * (log_determinant - static_cast<double>(rank));
    for (Index r = 0; r < rank; ++r) total += dot(precision[r], scatter[r], rank);
    return total;
  }
};

// Turns the covariances of the columns from `first` on into moments.
void add_mean_products(const double* mean, Index first, Index rank, double* moments) {
  moments[0] = 1;
  for (Index r = first; r < rank; ++r) {
    moments[first_moment(r)] = mean[r];
    for (Index s = 0; s <= r; ++s) moments[second_moment(r, s)] += mean[r] * mean[s];
  }
}

// The expected sum of squares of a slice's fitted values, less twice their product with the data.
double expected_misfit(const double* moments, const double* design, const double* response,
                       double intercept, Index rank) {
  double total = design[0] * intercept * intercept;
  for (Index r = 0; r < rank; ++r) {
    const Index first = first_moment(r);
    const Index diagonal = second_moment(r, r);
    total += 2 * moments[first] * (intercept * design[first] - response[r]) +
             2 * dot(moments + first + 1, design + first + 1, r) +
             moments[diagonal] * design[diagonal];
  }
  return total;
}

SliceTable widen(const SliceTable& table, Index width) {
  SliceTable wider(table.slices(), width);
  for (Index i = 0; i < table.slices(); ++i) std::copy_n(table[i], table.width(), wider[i]);
  return wider;
}

}  // namespace

CpPosterior::CpPosterior(const CpData& data, const Runtime& runtime)
    : data_(data), runtime_(runtime), weighted_values_(data.weights) {
  for (Index cell = 0; cell < length(data.weights); ++cell) {
    weighted_values_[cell] *= data.values[cell];
  }
  for (const Index slices : data.shape) {
    means_.emplace_back(slices, 0);
    moments_.emplace_back(slices, moment_count(0));
  }
}

void CpPosterior::add(const Factors& component) {
  const Index last = rank();
  for (Index d = 0; d < length(means_); ++d) {
    means_[d] = widen(means_[d], last + 1);
    moments_[d] = widen(moments_[d], moment_count(last + 1));
    for (Index i = 0; i < data_.shape[d]; ++i) {
      means_[d][i][last] = component[d][i][0];
      add_mean_products(means_[d][i], last, last + 1, moments_[d][i]);
    }
  }
}

double CpPosterior::sweep() {
  double divergence = 0;
  for (Index d = 0; d < length(means_); ++d) divergence += update(d);
  balance();
  return static_cast<double>(data_.observed.size()) * std::log(noise_) + divergence;
}

// For each slice, the moments of the other modes' product, summed over its observed cells.
SliceTable CpPosterior::summed_moments(Index mode) const {
  if (!data_.mostly_observed)
    return data_.observed.contract(moments_, mode, data_.weights, runtime_);
  SliceTable sums = data_.missing.contract(moments_, mode, {}, runtime_);
  std::vector<double> whole(sums.width(), 1.0);
  for (Index d = 0; d < length(moments_); ++d) {
    if (d == mode) continue;
    const std::vector<double> part = column_sums(moments_[d]);
    for (Index c = 0; c < sums.width(); ++c) whole[c] *= part[c];
  }
  for (Index i = 0; i < sums.slices(); ++i) {
    for (Index c = 0; c < sums.width(); ++c) sums[i][c] = whole[c] - sums[i][c];
  }
  return sums;
}

// Each row is a Bayesian regression of its slice on the other modes. The intercept is solved for
// jointly with the rows, since alternating crawls when a component is nearly constant. Returns
// twice the divergence of the rows from their prior.
double CpPosterior::update(Index mode) {
  const Index k = rank();
  const auto cells = static_cast<double>(data_.observed.size());
  const RowPrior prior(moments_[mode], k);
  const SliceTable design = summed_moments(mode);
  const auto& values = data_.weights.empty() ? data_.values : weighted_values_;
  const SliceTable response = data_.observed.contract(means_, mode, values, runtime_);
  SliceTable& means = means_[mode];
  SliceTable& moments = moments_[mode];

  SliceTable slopes(means.slices(), k);  // how far a row falls per unit of intercept
  SliceTable covariance(k, k);
  std::vector<double> target(k);
  std::vector<double> totals(k);
  double divergence = 0;
  double explained = 0;
  double curvature = cells + noise_;
  for (Index i = 0; i < means.slices(); ++i) {
    runtime_.poll();
    for (Index r = 0; r < k; ++r) {
      target[r] = response[i][r] / noise_ + dot(prior.precision[r], prior.mean.data(), k);
      totals[r] = design[i][first_moment(r)];
      for (Index s = 0; s <= r; ++s) {
        covariance[r][s] = covariance[s][r] =
            design[i][second_moment(r, s)] / noise_ + prior.precision[r][s];
      }
    }
    divergence += invert(covariance);
    for (Index r = 0; r < k; ++r) {
      means[i][r] = dot(covariance[r], target.data(), k);
      slopes[i][r] = dot(covariance[r], totals.data(), k) / noise_;
      std::copy_n(covariance[r], r + 1, moments[i] + second_moment(r, 0));
    }
    explained += dot(totals.data(), means[i], k);
    curvature -= dot(totals.data(), slopes[i], k);
  }
  intercept_ = -explained / std::max(curvature, noise_);

  double rss = cells;
  for (Index i = 0; i < means.slices(); ++i) {
    for (Index r = 0; r < k; ++r) means[i][r] -= intercept_ * slopes[i][r];
    add_mean_products(means[i], 0, k, moments[i]);
    rss += expected_misfit(moments[i], design[i], response[i], intercept_, k);
  }
  noise_ = std::max(rss / cells, kMinNoise);
  return divergence + prior.cost(moments);
}

// Gives each component the same mean square in every mode. The model does not change.
void CpPosterior::balance() {
  const Index order = length(means_);
  SliceTable sizes(order, rank());
  std::vector<double> common(rank(), 1.0);
  for (Index d = 0; d < order; ++d) {
    const std::vector<double> sums = column_sums(moments_[d]);
    for (Index r = 0; r < rank(); ++r) {
      sizes[d][r] = std::sqrt(sums[second_moment(r, r)] / sums[0]);
      common[r] *= std::pow(sizes[d][r], 1 / static_cast<double>(order));
    }
  }
  std::vector<double> gain(rank());
  for (Index d = 0; d < order; ++d) {
    for (Index r = 0; r < rank(); ++r) gain[r] = common[r] / sizes[d][r];
    for (Index i = 0; i < data_.shape[d]; ++i) {
      for (Index r = 0; r < rank(); ++r) {
        moments_[d][i][first_moment(r)] = means_[d][i][r] *= gain[r];
        for (Index s = 0; s <= r; ++s) moments_[d][i][second_moment(r, s)] *= gain[r] * gain[s];
      }
    }
  }
}

}  // namespace coco
