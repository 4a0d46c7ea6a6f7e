// The noise edge, and the SCORE rule.
#include "coco/denoise/rank.h"

#include <cmath>

#include "coco/base/sort.h"

namespace coco {
namespace {

// A quantile of the Marchenko-Pastur law with aspect `ratio` in (0, 1] and unit variance. The
// density is summed over an angle, which removes its singularities.
double marchenko_pastur(double probability, double ratio) {
  constexpr int kSteps = 1000;
  const double step = std::acos(-1.0) / kSteps;
  double mass = 0;
  double value = 1;
  for (int i = 0; i < kSteps && mass < probability; ++i) {
    const double angle = (i + 0.5) * step;
    value = 1 + ratio - 2 * std::sqrt(ratio) * std::cos(angle);
    mass += 2 * std::sin(angle) * std::sin(angle) / (value * kSteps);
  }
  return value;
}

double noise_variance(const Spectrum& spectrum) {
  const auto shorter = static_cast<double>(std::min(spectrum.rows, spectrum.columns));
  const auto longer = static_cast<double>(std::max(spectrum.rows, spectrum.columns));
  const auto known = static_cast<double>(spectrum.values.size());
  if (!spectrum.is_whole()) {
    return (spectrum.total - spectrum.values.sum()) / ((shorter - known) * (longer - known));
  }
  const auto from_eigenvalue = [&](double share_above) {
    const auto index = static_cast<Index>(share_above * shorter);
    const double below = 1 - (static_cast<double>(index) + 0.5) / shorter;
    return spectrum.values[index] / (longer * marchenko_pastur(below, shorter / longer));
  };
  // Real spectra seldom end in a flat floor, and their median is then signal. A lower eigenvalue
  // reveals that, where the matrix is oblong enough to make it stable.
  const double median = from_eigenvalue(0.5);
  return 3 * shorter <= longer ? std::min(median, 1.2 * from_eigenvalue(0.8)) : median;
}

// The rank of least description length, given decreasing variances from `samples` samples.
Index description_length_rank(const Vector& variances, double samples) {
  const Index p = variances.size();
  Index best = 1;
  double least = HUGE_VAL;
  for (Index r = 1; r < p; ++r) {
    const Eigen::ArrayXd rest = variances.tail(p - r).array().max(1e-24 * variances[0]);
    const double flatness = rest.log().mean() - std::log(rest.mean());
    const double cost = -2 * samples * static_cast<double>(p - r) * flatness +
                        static_cast<double>(r * (2 * p - r)) * std::log(samples);
    if (cost < least) {
      least = cost;
      best = r;
    }
  }
  return best;
}

}  // namespace

Shape automatic_ranks(const std::vector<Spectrum>& spectra) {
  Shape ranks;
  for (const Spectrum& spectrum : spectra) {
    const double reach = std::sqrt(spectrum.rows) + std::sqrt(spectrum.columns);
    // In a large matrix, noise that is a little uneven puts many values just past the edge.
    const double margin = spectrum.is_whole() ? 1 : 1.15;
    const double edge =
        std::max(margin * noise_variance(spectrum) * reach * reach, 1e-13 * spectrum.values[0]);
    Index above = (spectrum.values.array() > edge).count();
    // Too few eigenvalues are left to show that they are noise.
    if (spectrum.values.size() - above <= 2) above = spectrum.values.size();
    ranks.push_back(std::clamp(above, Index{2}, kMaxAutomaticRank));
  }
  return ranks;
}

Shape score_ranks(const TensorView& core, const Runtime& runtime) {
  constexpr double kShare = 0.001;
  Shape ranks;
  for (Index d = 0; d < core.order(); ++d) {
    const Matrix squares = unfold(core, d, runtime).cwiseAbs2();
    const Vector energy = squares.colwise().sum();
    const std::vector<int> order = order_by(energy.size(), [&](int c) { return -energy[c]; });
    const auto columns = static_cast<double>(energy.size());
    const double kept = std::min(std::max(std::ceil(kShare * columns), 5.0), columns);
    Vector variances = Vector::Zero(squares.rows());
    for (int c = 0; c < kept; ++c) variances += squares.col(order[c]) / kept;
    std::sort(variances.data(), variances.data() + variances.size(), std::greater<>());
    ranks.push_back(description_length_rank(variances, kept));
  }
  return ranks;
}

}  // namespace coco
